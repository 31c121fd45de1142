import { iri, type Term } from "../../logic/term.ts";

export const SH = "http://www.w3.org/ns/shacl#";

export const sh = (name: string): Term => iri(SH + name);

export const UNARY_PATHS = {
  "^": "inversePath",
  "*": "zeroOrMorePath",
  "+": "oneOrMorePath",
  "?": "zeroOrOnePath",
} as const;
