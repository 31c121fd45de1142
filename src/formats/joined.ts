import { isWritableIri } from "../logic/n-triples.ts";
import { NAME_CHARS, NAME_START_CHARS } from "./names.ts";

const PREFIX_NAME = new RegExp(`^([${NAME_START_CHARS}]([${NAME_CHARS}.\\-]*[${NAME_CHARS}\\-])?)?$`, "u");

/** Several files as the one text that a profile can hold. */
export interface Joined {
  readonly text: string;
  /** About the files themselves. The text no longer shows their causes. */
  readonly warnings: readonly string[];
  /**
   * Takes a message about the text, without the name at its start, and starts it with its true place, or else with
   * `name`. Gives undefined for one that only the joining caused.
   */
  locate(message: string, name: string): string | undefined;
}

/** The prefixes of all files. One that is taken for another namespace gets a number. */
export function unitePrefixes(declarations: readonly Readonly<Record<string, string>>[]): Record<string, string> {
  const united = new Map<string, string>();
  const named = new Set<string>();
  for (const [prefix, namespace] of declarations.flatMap((each) => Object.entries(each))) {
    if (!PREFIX_NAME.test(prefix) || !isWritableIri(namespace) || (united.has(prefix) && named.has(namespace)))
      continue;
    let free = prefix;
    for (let number = 2; united.has(free); number++) free = `${prefix || "ns"}${number}`;
    united.set(free, namespace);
    named.add(namespace);
  }
  return Object.fromEntries(united);
}

/** As both Turtle and DLGP declare them. */
export const prefixLines = (prefixes: Readonly<Record<string, string>>): string[] =>
  Object.entries(prefixes).map(([prefix, namespace]) => `@prefix ${prefix}: <${namespace}> .`);
