import { Evaluator } from "../federation/evaluate.ts";
import type { Federation } from "../federation/federation.ts";
import { match } from "../federation/match.ts";

/** Evaluates over F, valid or not, as the `where` and the tests of constraints are. */
export const overAllFacts = (federation: Federation): Evaluator =>
  new Evaluator(
    {
      hidden: "?_",
      allGraphsAtOnce: false,
      match: (pattern, scope, demand) => match({ ...demand, ...pattern, purpose: "check" }, scope, federation),
    },
    federation,
  );
