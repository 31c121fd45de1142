import * as z from "zod";
import { operation } from "../operation.ts";

export const health = operation({
  id: "health",
  summary: "Say whether the gateway is ready",
  methods: ["GET"],
  path: "/health",
  access: "anyone",
  responses: { 200: { description: "It is", schema: z.object({ status: z.literal("ok") }) } },
  handle: (c) => c.json({ status: "ok" }),
});
