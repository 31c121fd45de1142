import { InvalidArgumentError } from "commander";

export function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError("Give a whole number.");
  return Number(text);
}

/** For `--ontology`, where a second would silently replace the first. */
export function oneOntology(path: string, earlier?: string): string {
  if (earlier !== undefined) throw new Error("--ontology is given twice. Put everything in one file.");
  return path;
}

/** For an option that may be repeated. */
export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];
