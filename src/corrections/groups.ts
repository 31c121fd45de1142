import type { ViolationInContext } from "./correction.ts";

const WIKIDATA_STATEMENT = /\/entity\/statement\/(P\d+)-([\da-f]{8})[\da-f-]*>?$/i;
const WIKIDATA_ID = /^(P\d+)-(?:[a-z]+-)+?([\dA-Fa-f]{8})(?:-[\dA-Fa-f-]{27})?$/;

/** Correction files and the `wikidata` language name one constraint in two ways. Both become `P21-09D3E4D3`. */
function constraintKey(id: string): string {
  const [, property, guid] = WIKIDATA_STATEMENT.exec(id) ?? WIKIDATA_ID.exec(id) ?? [];
  return property ? `${property}-${guid}`.toUpperCase() : id;
}

export const constraintGroup = (id: string): string => `constraint ${constraintKey(id)}`;

/** Of the rules that constraints with this many facts share. */
export const sharedGroup = (size: number): string => `shared ${size}`;

/** The groups that may hold rules for a violation: its constraint's, then the shared one. A name may be long. */
export function groupsOf({ constraint, facts }: Pick<ViolationInContext, "constraint" | "facts">): string[] {
  return [constraintGroup(constraint), sharedGroup(facts.length)];
}
