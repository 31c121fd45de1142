import type { Context } from "hono";
import type { AppEnv } from "./env.ts";

export const gatewayUrl = (c: Context<AppEnv>): string => new URL(c.req.url).origin + c.var.root;

export const endpointOf = (c: Context<AppEnv>, profile: string): string =>
  `${gatewayUrl(c)}/profiles/${profile}/sparql`;
