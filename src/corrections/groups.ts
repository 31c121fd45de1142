import type { ViolationInContext } from "./correction.ts";

const WIKIDATA_STATEMENT = /\/entity\/statement\/(P\d+)-([\da-f]{8})[\da-f-]*>?$/i;
const WIKIDATA_ID = /^(P\d+)-(?:[a-z]+-)+?([\dA-Fa-f]{8})(?:-[\dA-Fa-f-]{27})?$/;

/** Correction files and the `wikidata` language name one constraint in two ways. Both become `P21-09D3E4D3`. */
export function constraintKey(id: string): string {
  const [, property, guid] = WIKIDATA_STATEMENT.exec(id) ?? WIKIDATA_ID.exec(id) ?? [];
  return property ? `${property}-${guid}`.toUpperCase() : id;
}

export const constraintGroup = (id: string): string => `constraint ${constraintKey(id)}`;

/**
 * The groups that may hold rules for a violation, narrowest first: its constraint's, then those shared by the
 * constraints with as many facts on the same property, and on any property. A name may be of any length.
 */
export function groupsOf({ constraint, facts }: Pick<ViolationInContext, "constraint" | "facts">): string[] {
  return [constraintGroup(constraint), `property ${facts.length} ${facts[0]?.[0] ?? ""}`, `any ${facts.length}`];
}
