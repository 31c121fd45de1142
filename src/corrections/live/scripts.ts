import { isWritableIri, writeTerm } from "../../formats/n-triples.ts";
import { type Change, writeTransaction } from "../../formats/rdf-patch.ts";
import type { Triple } from "../../logic/atom.ts";
import { datatypeOf, isIri, isLiteral, languageOf, type Term, textOf } from "../../logic/term.ts";
import type { Edit } from "../correction.ts";
import type { Violated } from "./candidates.ts";
import { fixJson, standingOf } from "./document.ts";
import type { Advice, Suggestion } from "./suggest.ts";

type Prefixes = Readonly<Record<string, string>>;

/** A way to write fixes so that another program applies them. */
export interface ScriptFormat {
  readonly name: string;
  readonly mediaTypes: readonly string[];
  /** Undefined if the format cannot say it. */
  write(changes: readonly Change[], comment: string, standing: string): string | undefined;
}

const ITEM = /\/entity\/([QPLM]\d+)>$/;
const DIRECT_PROPERTY = /\/prop\/direct\/(P\d+)>$/;
/** Wikibase holds these as a file's name, as "unknown value" and as "no value". */
const NOT_AS_ENTERED = /\/wiki\/Special:FilePath\/|\/data\/main\/|\/\.well-known\/genid\/|\/prop\/novalue\//;

export const SCRIPT_FORMATS: readonly ScriptFormat[] = [
  {
    name: "update",
    mediaTypes: ["application/sparql-update"],
    write(changes, comment) {
      const names = changes.flatMap(({ fact }) =>
        fact.flatMap((term) => (isIri(term) ? textOf(term) : (datatypeOf(term) ?? []))),
      );
      if (!names.every(isWritableIri)) return undefined;
      const operations = changes.map(({ operation, fact: [predicate, subject, object] }) => {
        const data = [subject, predicate, object].map(writeTerm).join(" ");
        return `${operation === "A" ? "INSERT" : "DELETE"} DATA { ${data} } ;\n`;
      });
      return comment + operations.join("");
    },
  },
  {
    name: "patch",
    mediaTypes: ["application/rdf-patch", "text/rdf-patch"],
    write: (changes, comment) => comment + writeTransaction({ changes }),
  },
  {
    name: "quickstatements",
    mediaTypes: ["text/tab-separated-values"],
    write(changes, _comment, standing) {
      const commands = changes.map(({ operation, fact }) => {
        const statement = toStatement(fact);
        return statement && `${operation === "D" ? "-" : ""}${statement}\t/* Winnow: ${standing} */\n`;
      });
      return commands.includes(undefined) ? undefined : commands.join("");
    },
  },
];

function toStatement([predicate, subject, object]: Triple): string | undefined {
  const fields = [ITEM.exec(subject)?.[1], DIRECT_PROPERTY.exec(predicate)?.[1], toValue(object)];
  return fields.includes(undefined) ? undefined : fields.join("\t");
}

/** A direct fact does not tell a time's precision or a quantity's unit, and QuickStatements has no escapes. */
function toValue(term: Term): string | undefined {
  const item = isIri(term) ? ITEM.exec(term)?.[1] : undefined;
  if (item) return item;
  if (datatypeOf(term) || /[\p{Cc}|]|\/\*/u.test(term) || (!isLiteral(term) && NOT_AS_ENTERED.test(term)))
    return undefined;
  const language = languageOf(term);
  return `${language ? `${language}:` : ""}"${textOf(term)}"`;
}

/** The best fix of each violation, unless an earlier one solves it too or would be undone by it. */
export function writeScript(
  format: ScriptFormat,
  advised: readonly (Violated & Advice)[],
  prefixes: Prefixes,
): { text: string; written: number; unwritable: number } {
  const [added, deleted] = [new Set<string>(), new Set<string>()];
  const has = (facts: ReadonlySet<string>, fact: Triple | undefined): boolean => facts.has(String(fact));
  const parts: (string | undefined)[] = [];
  for (const { constraint, supports, fixes } of advised) {
    const [fix] = fixes;
    if (!fix || (supports.length > 0 && supports.every((facts) => facts.some((fact) => has(deleted, fact))))) continue;
    const { edit } = fix;
    const changes = changesOf(edit).filter(({ operation, fact }) => !has(operation === "A" ? added : deleted, fact));
    if (changes.length === 0 || has(deleted, edit.add) || has(added, edit.delete)) continue;
    const text = format.write(changes, commentOn(constraint.id, fix, prefixes), standingOf(fix));
    if (text) for (const { operation, fact } of changes) (operation === "A" ? added : deleted).add(String(fact));
    parts.push(text);
  }
  const written = parts.filter((part) => part !== undefined);
  return { text: written.join(""), written: written.length, unwritable: parts.length - written.length };
}

const changesOf = ({ add, delete: deleted }: Edit): Change[] => [
  ...(deleted ? [{ operation: "D", fact: deleted } as const] : []),
  ...(add ? [{ operation: "A", fact: add } as const] : []),
];

/** SPARQL expands `\u000A` even in a comment, so backslashes go, along with line ends. */
const commentOn = (id: string, fix: Suggestion, prefixes: Prefixes): string =>
  `${`# ${id} (${standingOf(fix)}): ${fixJson(fix, prefixes).rule.words}`.replace(/[\p{Cc}\p{Zl}\p{Zp}\\]+/gu, " ")}\n`;
