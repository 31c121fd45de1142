import { joinDlgp } from "../../formats/dlgp/join.ts";
import { parseDlgp } from "../../formats/dlgp/parse.ts";
import type { DlgpOptions } from "../../formats/dlgp/syntax.ts";
import type { Joined } from "../../formats/joined.ts";
import { counted } from "../../formats/words.ts";
import { syntaxOf } from "../../query/profile/languages.ts";
import type { Profile } from "../../query/profile/profile.ts";
import { isUrl } from "../files/inputs.ts";
import { shownUrl } from "../files/web.ts";
import { canStandAlone, type DocumentKey, readTexts, type Text } from "./texts.ts";

/** What one key of a profile is to hold. */
export interface Document {
  readonly text: string;
  /** What messages call it. */
  readonly name: string;
  /** The local files that it was read from. */
  readonly paths: readonly string[];
  /** The names of the files that were not given, but imported. */
  readonly imported: readonly string[];
  readonly warnings: readonly string[];
  /** Present if the text is not that of one file. */
  readonly locate?: Joined["locate"];
}

interface Options {
  readonly language?: Profile["language"];
  readonly remoteContexts?: boolean | undefined;
  /** What DLGP may use without declaring it. */
  readonly declared?: () => Omit<DlgpOptions, "name">;
}

/** Spares most texts a second parse. */
const MAY_IMPORT = /[:#<]imports\b|Import\s*[(>]/;

type Syntax = ReturnType<typeof syntaxOf>;
const SYNTAXES = { dlgp: "DLGP", rdf: "RDF", wikidata: "Wikidata's constraints" };

/** Reads files, folders, URLs and "-" into one text. That of one file is left as it is, unless it needs others. */
export async function readDocuments(key: DocumentKey, sources: readonly string[], options: Options): Promise<Document> {
  const texts = await readTexts(sources, key, options.remoteContexts);
  const [first, second] = texts as [Text, ...Text[]];
  const others = sources.length > 1 ? `${first.name} and ${counted(texts.length - 1, "more file")}` : undefined;
  const [source = ""] = sources;
  const name = second ? (others ?? (isUrl(source) ? shownUrl(source) : source)) : first.name;
  const plain = { text: first.text, name: first.name, paths: pathsOf(texts), imported: [], warnings: [] };
  if (!second && canStandAlone(first) && !MAY_IMPORT.test(first.text)) return plain;

  const from = ({ text, warnings, locate }: Joined, more: readonly string[] = []): Document => ({
    ...plain,
    name,
    text,
    warnings: [...warnings, ...more],
    locate,
  });
  const declared = options.declared?.() ?? {};
  const syntax = commonSyntax(key, texts, options.language, declared);
  if (syntax === "rdf") {
    const { mergeModules } = await import("./merge.ts");
    const { joined, imported, warnings } = await mergeModules(texts);
    if (!joined) return { ...plain, warnings };
    const paths = pathsOf([...texts, ...imported]);
    return { ...from(joined, warnings), paths, imported: imported.map((each) => each.name) };
  }
  if (!second) return plain;
  if (syntax === "dlgp") return from(joinDlgp(texts, declared));
  throw new Error(`${first.name} and ${second.name} both hold Wikidata's constraints. Import them into one file.`);
}

const pathsOf = (texts: readonly Text[]): string[] => texts.flatMap(({ path }) => path ?? []);

function commonSyntax(
  key: DocumentKey,
  texts: readonly Text[],
  language: Profile["language"],
  declared: Omit<DlgpOptions, "name">,
): Syntax {
  if (key !== "constraints") return key === "views" ? "dlgp" : "rdf";
  if (language) return language === "shacl" || language === "owl" ? "rdf" : language;
  const all = texts.map(({ name, text }) => ({ name, text, syntax: syntaxOf(text, { ...declared, name }) }));
  // A file with nothing but prefixes is both DLGP and Turtle.
  const telling = all.filter(
    ({ name, text, syntax }) => syntax !== "dlgp" || parseDlgp(text, { ...declared, name }).statements.length > 0,
  );
  const [first] = telling;
  const other = telling.find(({ syntax }) => syntax !== first?.syntax);
  if (!first || !other) return first?.syntax ?? "dlgp";
  throw new Error(
    `${first.name} holds ${SYNTAXES[first.syntax]} and ${other.name} holds ${SYNTAXES[other.syntax]}, ` +
      "but a profile's constraints are in one language. Give the files of one language at a time.",
  );
}
