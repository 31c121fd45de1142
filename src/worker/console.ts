import type { Context } from "hono";
import type { AppEnv } from "./env.ts";

/** Cloudflare serves the console's files before the Worker runs. Under `winnow serve`, they are asked for here. */
export async function consoleFile({ env, req }: Context<AppEnv>): Promise<Response | undefined> {
  if (!env.ASSETS || (req.method !== "GET" && req.method !== "HEAD")) return undefined;
  const file = await env.ASSETS.fetch(req.raw);
  if (file.status < 400) return new Response(file.body, file);
  await file.body?.cancel();
  return undefined;
}
