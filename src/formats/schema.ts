import * as z from "zod";
// Through `z.core`, every translation of zod would be bundled.
import { toDotPath } from "zod/v4/core";
import { Problem } from "../logic/problem.ts";
import { closest } from "./suggest.ts";

const MAX_ISSUES = 5;
const MAX_KEY_LENGTH = 60;

/** An object in which a misspelt key is an error, since ignoring it would silently change a setting. */
export function strictObject<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const known = Object.keys(shape);
  return z.strictObject(shape, {
    error(issue) {
      if (issue.code !== "unrecognized_keys") return `must be an object with keys such as "${known[0]}"`;
      const [key = ""] = issue.keys;
      const near = closest(key, known);
      const advice = near ? `Did you mean "${near}"?` : `The keys are ${known.join(", ")}`;
      return `unknown key "${key.slice(0, MAX_KEY_LENGTH)}". ${advice}`;
    },
  });
}

/** Checks a JSON value. Messages give the path to a fault but never the value, which may be a credential. */
export function checked<T>(schema: z.ZodType<T>, value: unknown, name: string): T {
  const result = schema.safeParse(value, { error: ({ input }) => (input === undefined ? "is required" : undefined) });
  if (result.success) return result.data;
  const messages = result.error.issues.slice(0, MAX_ISSUES).map((issue) => {
    const path = toDotPath([name, ...issue.path.map(shortened)]);
    const { message } = (issue.code === "invalid_key" && issue.issues[0]) || issue;
    return `${path}: ${message}${message.endsWith("?") ? "" : "."}`;
  });
  throw new Problem("invalid", messages.join(" "));
}

const shortened = (key: PropertyKey): PropertyKey => (typeof key === "string" ? key.slice(0, MAX_KEY_LENGTH) : key);
