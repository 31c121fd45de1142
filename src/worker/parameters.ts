import type { Context } from "hono";
import * as z from "zod";
import { Problem } from "../logic/problem.ts";

const DEFAULT_PAGE = 100;
const MAX_PAGE = 10_000;
const MAX_OFFSET = 1_000_000_000;

/** Messages of schemas continue the words `The parameter "name"`. Only an array may have several values. */
export function checkedParameters<Schema extends z.ZodObject>(
  schema: Schema,
  given: URLSearchParams,
): z.output<Schema> {
  const refuse = (name: unknown, message: string): Problem =>
    new Problem("invalid", `The parameter "${String(name)}" ${message}.`);
  const values: Record<string, string | string[] | undefined> = {};
  for (const [name, field] of Object.entries(schema.shape)) {
    // Forms send a parameter even when its box is empty.
    const all = [...new Set(given.getAll(name).filter(Boolean))];
    if (all.length > 1 && field.type !== "array" && !field.meta()?.["x-first-counts"])
      throw refuse(name, "may be given only once");
    values[name] = field.type === "array" ? all : all[0];
  }
  const result = schema.safeParse(values, { error: ({ input }) => (input === undefined ? "is required" : undefined) });
  if (result.success) return result.data;
  throw refuse(result.error.issues[0]?.path[0], result.error.issues[0]?.message ?? "is wrong");
}

/** The first of `values` is the default. */
export const choice = <const T extends string>(
  values: readonly [T, ...T[]],
): z.ZodDefault<z.ZodEnum<{ [Value in T]: Value }>> =>
  z.enum(values, `must be one of: ${values.join(", ")}`).default(values[0] as never);

export function wholeNumber(most = Number.MAX_SAFE_INTEGER, least = 0): z.ZodType<number> {
  const error = `must be a whole number from ${least} to ${most}`;
  const digits = (text: unknown): unknown => (/^\d+$/.test(String(text)) ? Number(text) : text);
  return z.preprocess(digits, z.int(error).min(least, error).max(most, error));
}

export const page = {
  offset: wholeNumber(MAX_OFFSET).default(0).describe("How many to pass over"),
  limit: wholeNumber(MAX_PAGE).default(DEFAULT_PAGE).describe("How many to list"),
};

/** /rejected takes any offset, and of several values the first. */
export const lenientPage = {
  offset: wholeNumber()
    .default(0)
    .meta({ ...page.offset.meta(), "x-first-counts": true }),
  limit: page.limit.meta({ ...page.limit.meta(), "x-first-counts": true }),
};

export const cache = choice(["yes", "no"]).describe("With `no`, no cached answer or check is used");

/** Negotiation reads it, since clients give it several times and by other names. */
export const format = z.array(z.string()).describe("A format's name or media type. It overrides Accept");

/** The URL of the same request, from `offset` on. */
export function pageUrl(c: Context, given: URLSearchParams, offset: number): string {
  const url = new URL(c.req.url);
  url.search = given.toString();
  url.searchParams.set("offset", String(offset));
  return url.href;
}
