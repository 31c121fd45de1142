import { type Change, writeTransaction } from "../../formats/rdf-patch.ts";
import type { Triple } from "../../logic/atom.ts";
import { isWritableIri, writeTerm } from "../../logic/n-triples.ts";
import { datatypeOf, isIri, languageOf, needsRdf12, type Term, textOf } from "../../logic/term.ts";
import type { Edit } from "../correction.ts";
import { wantedFacts } from "../history/context.ts";
import { agrees, matchFact } from "../history/facts.ts";
import type { Violated } from "./candidates.ts";
import { fixJson, standingOf } from "./document.ts";
import type { Advice, Suggestion } from "./suggest.ts";

type Prefixes = Readonly<Record<string, string>>;

/** A way to write fixes so that another program applies them. */
interface ScriptFormat {
  readonly name: string;
  readonly mediaTypes: readonly string[];
  /** Undefined if the format cannot say it. */
  write(changes: readonly Change[], comment: string, standing: string): string | undefined;
}

const ITEM = /\/entity\/([QPLM]\d+)>$/;
const DIRECT_PROPERTY = /\/prop\/direct\/(P\d+)>$/;
/** Wikibase holds these as a file's name, as "unknown value" and as "no value". */
const NOT_AS_ENTERED = /\/wiki\/Special:FilePath\/|\/data\/main\/|\/\.well-known\/genid\/|\/prop\/novalue\//;
/** QuickStatements has no escapes, and it trims a text, so that it would delete another value than the one meant. */
const MISREAD = /[\p{Cc}|]|\/\*|^ | $/u;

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
      // After a tab, the comment would leave an empty column, which QuickStatements takes for half a qualifier.
      const commands = changes.map(({ operation, fact }) => {
        const statement = toStatement(fact);
        return statement && `${operation === "D" ? "-" : ""}${statement} /* Winnow: ${standing} */\n`;
      });
      return commands.includes(undefined) ? undefined : commands.join("");
    },
  },
];

function toStatement([predicate, subject, object]: Triple): string | undefined {
  const fields = [ITEM.exec(subject)?.[1], DIRECT_PROPERTY.exec(predicate)?.[1], toValue(object)];
  return fields.includes(undefined) ? undefined : fields.join("\t");
}

/** A direct fact does not tell a time's precision or a quantity's unit. */
function toValue(term: Term): string | undefined {
  const item = isIri(term) ? ITEM.exec(term)?.[1] : undefined;
  if (item || needsRdf12(term)) return item;
  const [text, language = ""] = [textOf(term), languageOf(term)];
  if (datatypeOf(term) || MISREAD.test(text) || /\d/.test(language) || (isIri(term) && NOT_AS_ENTERED.test(term)))
    return undefined;
  return `${language && `${language}:`}"${text}"`;
}

/** The best fix of each violation, unless an earlier one solves it too or would be undone by it. */
export function writeScript(
  format: ScriptFormat,
  advised: readonly (Violated & Advice)[],
  prefixes: Prefixes,
): { text: string; written: number; unwritable: number } {
  const [added, deleted] = [new Map<string, Triple>(), new Map<string, Triple>()];
  const has = (facts: typeof added, fact: Triple | undefined): boolean => facts.has(String(fact));
  const isSolved = ({ supports, ...breach }: Violated): boolean =>
    (supports.length > 0 && supports.every((facts) => facts.some((fact) => has(deleted, fact)))) ||
    wantedFacts(breach).some((wanted) =>
      [...added.values()].some((fact) => agrees(wanted, fact) && matchFact(wanted, fact)),
    );
  const parts: (string | undefined)[] = [];
  // A baseline that deletes a shape's target solves much, and must not take the place of better fixes.
  const isBaseline = ({ fixes }: Advice): number => Number(!fixes[0]?.rule);
  for (const violation of advised.toSorted((a, b) => isBaseline(a) - isBaseline(b))) {
    const [fix] = violation.fixes;
    if (!fix || isSolved(violation)) continue;
    const { edit } = fix;
    const changes = changesOf(edit).filter(({ operation, fact }) => !has(operation === "A" ? added : deleted, fact));
    if (changes.length === 0 || has(deleted, edit.add) || has(added, edit.delete)) continue;
    const text = format.write(changes, commentOn(violation.constraint.id, fix, prefixes), standingOf(fix));
    if (text) for (const { operation, fact } of changes) (operation === "A" ? added : deleted).set(String(fact), fact);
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
