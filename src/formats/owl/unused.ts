import * as z from "zod";
import { groupBy } from "../../logic/lists.ts";

const MAX_EXAMPLES = 10;
const MAX_KINDS = 50;

export const unusedAxiomSchema = z.object({
  axiom: z.string(),
  used: z.enum(["no", "partly"]),
  reason: z.string().describe("The same for all axioms of one kind"),
});

export type UnusedAxiom = z.infer<typeof unusedAxiomSchema>;

/** A warning for each kind, with its first axioms. `purpose` is for axioms that have other uses too. */
export function summarise(unused: readonly UnusedAxiom[], name: string, purpose = ""): string[] {
  const kinds = groupBy(
    unused,
    ({ used, reason }) => `${used === "no" ? "not used" : "used in part"}${purpose}, as ${reason}`,
  );
  const warnings = [...kinds].slice(0, MAX_KINDS).map(([kind, members]) => {
    const axioms = members.map(({ axiom }) => axiom);
    const count = axioms.length === 1 ? "1 axiom is" : `${axioms.length} axioms are`;
    const more = axioms.length > MAX_EXAMPLES ? `; and ${axioms.length - MAX_EXAMPLES} more` : "";
    return `${name}: ${count} ${kind}: ${axioms.slice(0, MAX_EXAMPLES).join("; ")}${more}.`;
  });
  if (kinds.size > MAX_KINDS)
    warnings.push(`${name}: ${kinds.size - MAX_KINDS} more kinds of axiom are not used${purpose}.`);
  return warnings;
}
