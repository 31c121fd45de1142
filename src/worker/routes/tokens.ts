import * as z from "zod";
import { checked, strictObject } from "../../formats/schema.ts";
import { Problem } from "../../logic/problem.ts";
import { issueToken, listTokens, revokeToken } from "../../store/tokens.ts";
import { ADMIN } from "../access.ts";
import { readJson } from "../body.ts";
import { operation } from "../operation.ts";

const MAX_REQUEST_BYTES = 1024;

const tokenRequest = strictObject({
  user: z
    .string()
    .regex(/^[\p{L}\p{N}][\p{L}\p{N}_.@+-]{0,63}$/u, "must be 1 to 64 letters, digits or signs out of _.@+-")
    .refine((user) => user !== ADMIN, `"${ADMIN}" is reserved for the admin token`),
});

const summary = z.object({ id: z.string(), user: z.string(), created: z.string() });

export const tokens = [
  operation({
    id: "listTokens",
    summary: "List the tokens",
    methods: ["GET"],
    path: "/tokens",
    access: "admin",
    responses: { 200: { description: "Without their secrets", schema: z.object({ tokens: z.array(summary) }) } },
    handle: async (c) => c.json({ tokens: await listTokens(c.env.STORE) }),
  }),
  operation({
    id: "issueToken",
    summary: "Issue a token to a user",
    methods: ["POST"],
    path: "/tokens",
    access: "admin",
    body: { description: "The user", schema: tokenRequest },
    responses: { 201: { description: "The token, shown this once", schema: summary.extend({ token: z.string() }) } },
    async handle(c) {
      const { user } = checked(tokenRequest, await readJson(c.req.raw, MAX_REQUEST_BYTES, "request"), "request");
      return c.json(await issueToken(c.env.STORE, user), 201);
    },
  }),
  operation({
    id: "revokeToken",
    summary: "Revoke a token",
    methods: ["DELETE"],
    path: "/tokens/:id",
    access: "admin",
    responses: { 204: { description: "Revoked" } },
    async handle(c) {
      if (await revokeToken(c.env.STORE, c.req.param("id") ?? "")) return c.body(null, 204);
      throw new Problem("not-found", "No token has this id. GET /tokens lists the ids.");
    },
  }),
];
