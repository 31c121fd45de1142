import * as z from "zod";
import { issueReadKey, revokeReadKey } from "../../store/read-keys.ts";
import { profileName } from "../access.ts";
import { operation } from "../operation.ts";
import { endpointOf } from "../urls.ts";

export const readKeys = [
  operation({
    id: "issueKey",
    summary: "Make the key that lets its holder query a private profile",
    methods: ["POST"],
    path: "/profiles/:name/key",
    access: "owner",
    responses: {
      201: { description: "It replaces the one before", schema: z.object({ key: z.string(), endpoint: z.string() }) },
    },
    async handle(c) {
      const key = await issueReadKey(c.env.STORE, c.var.pointer.id);
      return c.json({ key, endpoint: endpointOf(c, `${profileName(c)}~${key}`) }, 201);
    },
  }),
  operation({
    id: "revokeKey",
    summary: "Withdraw a profile's key",
    methods: ["DELETE"],
    path: "/profiles/:name/key",
    access: "owner",
    responses: { 204: { description: "Withdrawn" } },
    async handle(c) {
      await revokeReadKey(c.env.STORE, c.var.pointer.id);
      return c.body(null, 204);
    },
  }),
];
