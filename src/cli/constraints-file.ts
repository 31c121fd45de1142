import { compileDlgp } from "../formats/dlgp/constraints.ts";
import { readText } from "./files.ts";

/** Reads constraints and compiles them once, so that a mistake is reported at once and under the file's name. */
export function readConstraints(path: string, prefixes?: Record<string, string>): string {
  if (/\.(ttl|shacl|owl|rdf)(\.gz)?$/i.test(path)) {
    throw new Error(`${path}: constraints in SHACL or OWL are not supported yet. Write them in DLGP.`);
  }
  const text = readText(path);
  compileDlgp(text, { name: path, prefixes });
  return text;
}

/** The gateway knows the text only as "constraints". */
export function underFileName(warnings: readonly string[], path = "constraints"): string[] {
  return warnings.map((warning) => warning.replace(/^constraints(?=:)/, () => path));
}
