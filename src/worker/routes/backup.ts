import * as z from "zod";
import { checked, strictObject } from "../../formats/schema.ts";
import { BATCH, readRecords, recordSchema, writeRecords } from "../../store/backup.ts";
import { readJson } from "../body.ts";
import { operation } from "../operation.ts";
import { choice } from "../parameters.ts";

/** A batch, and the largest record that can end it. */
const MAX_RESTORE_BYTES = 24 * 1024 * 1024;

const batchSchema = strictObject({ records: z.array(recordSchema).max(BATCH.records) });

export const backup = [
  operation({
    id: "backup",
    summary: "Read everything that is stored, credentials included",
    methods: ["GET"],
    path: "/backup",
    access: "admin",
    parameters: z.object({
      part: choice(["pointers", "rest"]).describe("A copy is whole if the pointers are the same before and after"),
      from: z.string().optional().describe("The `next` of the page before"),
    }),
    responses: { 200: { description: "One page", schema: batchSchema.extend({ next: z.string().nullable() }) } },
    handle: async (c, { part, from }) => c.json(await readRecords(c.env.STORE, part === "pointers", from)),
  }),
  operation({
    id: "restore",
    summary: "Store records of a backup",
    methods: ["POST"],
    path: "/restore",
    access: "admin",
    body: { description: "Send the pointers after the rest", schema: batchSchema },
    responses: { 204: { description: "Stored" } },
    async handle(c) {
      const { records } = checked(batchSchema, await readJson(c.req.raw, MAX_RESTORE_BYTES, "request"), "request");
      await writeRecords(c.env.STORE, records);
      return c.body(null, 204);
    },
  }),
];
