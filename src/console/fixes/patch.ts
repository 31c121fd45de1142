import { type Change, writeTransaction } from "../../formats/rdf-patch.ts";
import { tripleOf } from "../gateway/terms.ts";
import type { Fix } from "./edit.tsx";

/** The gateway never writes to a source, so to apply a fix is to hand it over as an RDF Patch. */
export function downloadPatch(fix: Fix): void {
  const change = (operation: Change["operation"], fact: readonly string[] | null): Change[] =>
    fact ? [{ operation, fact: tripleOf(fact) }] : [];
  const patch = writeTransaction({ changes: [...change("D", fix.delete), ...change("A", fix.add)] });
  const href = URL.createObjectURL(new Blob([patch], { type: "application/rdf-patch" }));
  Object.assign(document.createElement("a"), { href, download: `fix-${fix.id.split(".")[1]}.rdfp` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
