import type { Axiom } from "../formats/owl/syntax.ts";
import type { Inquiry } from "./inquiry.ts";
import { missedKeys } from "./keys.ts";
import { schemaIn, unreadAmong } from "./unread.ts";

const MAX_NAMED = 3;

/** The ways in which conflicts may be missing. */
export interface Gaps {
  /** What was left undone when the steps ran out. */
  readonly unfinished: readonly string[];
  /** Axioms that are not used in full, but might find conflicts in this data. */
  readonly missed: readonly Axiom[];
  /** Sentences on limits that were met, and on literals. */
  readonly doubts: readonly string[];
  /** A sentence on the data's own axioms, if they may matter. */
  readonly unread: readonly string[];
}

export function gapsOf(inquiry: Inquiry): Gaps {
  const { unfinished, missed, doubts, data, ontology } = inquiry;
  return {
    unfinished: [...unfinished],
    missed: [...new Set([...missed, ...missedKeys(inquiry)])],
    doubts,
    unread: unreadAmong(schemaIn(data), data.basics, ontology),
  };
}

export function reasonsOf({ unfinished, missed, doubts, unread }: Gaps, describe: (axiom: Axiom) => string): string[] {
  const more = missed.length > MAX_NAMED ? `; and ${missed.length - MAX_NAMED} more` : "";
  const named = missed.slice(0, MAX_NAMED).map(describe).join("; ");
  return [
    ...unfinished.map((what) => `The steps ran out before ${what}.`),
    ...(missed.length > 0 ? [`Axioms that are not used in full may bear on the data: ${named}${more}.`] : []),
    ...doubts,
    ...unread,
  ];
}
