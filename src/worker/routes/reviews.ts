import type { Context } from "hono";
import * as z from "zod";
import { BASELINE_WORDS, FIX_ID, readFixId } from "../../corrections/live/fix-id.ts";
import { ruleId } from "../../corrections/rule.ts";
import { describeRule } from "../../corrections/words.ts";
import { checked, strictObject } from "../../formats/schema.ts";
import { Problem } from "../../logic/problem.ts";
import { approvalByRule, approvalOf, listReviews, saveReview } from "../../store/reviews.ts";
import { StoredRules } from "../../store/stored-rules.ts";
import { authenticate, bearerOf, profileName, requireOwner } from "../access.ts";
import { readJson } from "../body.ts";
import type { AppEnv } from "../env.ts";
import { operation } from "../operation.ts";

const MAX_BODY_BYTES = 4096;
const LATEST = 1000;
const PATH = "/profiles/:name/reviews";

const verdict = z.enum(["applied", "wrong"], 'must be "applied" or "wrong"');
const givenSchema = strictObject({ fix: z.string().regex(FIX_ID, "must be the id of a fix from /fixes"), verdict });
const reviewSchema = z.object({ fix: z.string(), rule: z.string(), verdict, at: z.string() }).meta({ id: "Review" });
const approvalSchema = z.object({
  applied: z.int(),
  wrong: z.int(),
  approval: z.number().nullable().describe("The share of the reviews that say applied"),
});
const summarySchema = approvalSchema.extend({
  reviewers: z.enum(["owner", "users", "readers"]).describe("Who may review"),
  rules: z.array(approvalSchema.extend({ id: z.string(), words: z.string() })).describe("The most reviewed first"),
  latest: z.array(reviewSchema).describe(`At most ${LATEST}, the latest first`),
});

export type ReviewSummary = z.infer<typeof summarySchema>;

export const reviews = [
  operation({
    id: "approval",
    summary: "Report the approval of each rule",
    methods: ["GET"],
    path: PATH,
    access: "reader",
    responses: { 200: { description: "In all, and by rule", schema: summarySchema } },
    async handle(c) {
      const all = await listReviews(c.env.STORE, c.var.pointer.id);
      const summary: ReviewSummary = {
        ...approvalOf(all),
        reviewers: c.var.profile.reviewers,
        rules: approvalByRule(all),
        latest: all.slice(0, LATEST).map(({ words: _words, ...review }) => review),
      };
      return c.json(summary, 200, { "Cache-Control": "no-store" });
    },
  }),
  operation({
    id: "review",
    summary: "Mark a fix as applied or wrong",
    methods: ["POST"],
    path: PATH,
    access: "reader",
    body: { description: "The profile's `reviewers` says who may send it", schema: givenSchema },
    responses: { 201: { description: "It replaces the same user's earlier review of the fix", schema: reviewSchema } },
    async handle(c) {
      const user = await reviewer(c);
      const given = checked(givenSchema, await readJson(c.req.raw, MAX_BODY_BYTES, "review"), "review");
      const { rule, shelf } = readFixId(given.fix);
      const words = shelf === undefined ? (BASELINE_WORDS[rule] as string) : await wordsOf(c, rule, shelf);
      const { words: _words, ...review } = await saveReview(c.env.STORE, c.var.pointer.id, user, {
        ...given,
        rule,
        words,
      });
      return c.json(review, 201);
    },
  }),
];

async function reviewer(c: Context<AppEnv>): Promise<string | undefined> {
  const { reviewers } = c.var.profile;
  if (reviewers === "readers") return bearerOf(c);
  const user = await authenticate(c);
  if (reviewers === "owner") requireOwner(user, profileName(c).replace(/~.*/s, ""), c.var.pointer);
  return user;
}

async function wordsOf(c: Context<AppEnv>, id: string, shelf: number): Promise<string> {
  const stored = await StoredRules.open(c.env.STORE, c.var.pointer.id);
  const rule = (await stored?.shelves([shelf]))?.get(shelf)?.rules.find((each) => ruleId(each) === id);
  if (!rule) throw new Problem("not-found", "The rule of this fix is not stored any more. Ask /fixes again.");
  return describeRule(rule, { ...stored?.index.header.prefixes, ...c.var.profile.constraintPrefixes });
}
