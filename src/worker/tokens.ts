import { Hono } from "hono";
import { createMiddleware } from "hono/factory";
import * as z from "zod";
import { checked, strictObject } from "../formats/schema.ts";
import { Problem } from "../logic/problem.ts";
import { issueToken, listTokens, revokeToken } from "../store/tokens.ts";
import { ADMIN, signedIn } from "./access.ts";
import { readJson } from "./body.ts";
import type { AppEnv } from "./env.ts";

const MAX_REQUEST_BYTES = 1024;

const tokenRequest = strictObject({
  user: z
    .string()
    .regex(/^[\p{L}\p{N}][\p{L}\p{N}_.@+-]{0,63}$/u, "must be 1 to 64 letters, digits or signs out of _.@+-")
    .refine((user) => user !== ADMIN, `"${ADMIN}" is reserved for the admin token`),
});

const adminOnly = createMiddleware<AppEnv>(async (c, next) => {
  if (c.var.user !== ADMIN) throw new Problem("forbidden", "Only the admin manages tokens.");
  await next();
});

export const tokenRoutes = new Hono<AppEnv>();

tokenRoutes.get("/tokens", signedIn, adminOnly, async (c) => c.json({ tokens: await listTokens(c.env.STORE) }));

tokenRoutes.post("/tokens", signedIn, adminOnly, async (c) => {
  const { user } = checked(tokenRequest, await readJson(c.req.raw, MAX_REQUEST_BYTES, "request"), "request");
  return c.json(await issueToken(c.env.STORE, user), 201);
});

tokenRoutes.delete("/tokens/:id", signedIn, adminOnly, async (c) => {
  if (await revokeToken(c.env.STORE, c.req.param("id"))) return c.body(null, 204);
  throw new Problem("not-found", "No token has this id. GET /tokens lists the ids.");
});
