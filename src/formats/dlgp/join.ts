import { located, type Position } from "../../logic/problem.ts";
import { isIri } from "../../logic/term.ts";
import { type Joined, prefixLines, unitePrefixes } from "../joined.ts";
import { parseDlgp } from "./parse.ts";
import {
  type Conjunction,
  type DlgpDocument,
  type DlgpOptions,
  type Occurrence,
  occurrencesIn,
  type Statement,
} from "./syntax.ts";
import { writeDlgpTerm } from "./write.ts";

/** Stands for each file's own `@top`, which is an ordinary predicate in the others. */
const TOP = "<urn:winnow:top>";
const MAX_STEM_LENGTH = 100;

interface DlgpFile extends DlgpDocument {
  readonly name: string;
}

/** A statement's line in the joined text, and where the parts at its columns were written. */
interface Line {
  readonly name: string;
  readonly start: Position;
  readonly origins: Map<number, Position>;
  text: string;
}

/**
 * Joins DLGP files, each read under its own declarations and the `given` ones. A rule without a label is named after
 * its file and line.
 */
export function joinDlgp(texts: readonly { name: string; text: string }[], given: Omit<DlgpOptions, "name">): Joined {
  const files = texts.map(({ name, text }): DlgpFile => ({ name, ...parseDlgp(text, { ...given, name }) }));
  const statements = files.flatMap((file) => file.statements);
  const prefixes = unitePrefixes(files.map((file) => file.prefixes));
  // No directive takes a base back, so names that have none rule it out.
  const isBaseless = statements.some((each) => occurrencesOf(each).some(({ baseless }) => baseless));
  const base = isBaseless ? undefined : files.find((file) => file.base)?.base;
  const header = [
    ...prefixLines(prefixes),
    ...(base ? [`@base <${base}>`] : []),
    ...(files.some(({ top }) => top) ? [`@top ${TOP}`] : []),
  ];
  const spell = ({ term, text, baseless }: Occurrence): string =>
    baseless && isIri(term) ? text : writeDlgpTerm(term, prefixes, base);

  const labels = new Set(statements.map(({ label }) => label));
  function labelOf({ name }: DlgpFile, { label, position }: Statement): string {
    if (label) return label;
    const stem = name
      .replace(/^.*[/\\]|\..*$/gs, "")
      .replace(/[^\p{L}\p{N}_-]+/gu, "-")
      .slice(0, MAX_STEM_LENGTH);
    const plain = `${stem}-line-${position.line}`;
    let free = plain;
    for (let number = 2; labels.has(free); number++) free = `${plain}-${number}`;
    labels.add(free);
    return free;
  }
  const lines = files.flatMap((file) => file.statements.map((each) => lineOf(each, labelOf(file, each), file, spell)));

  const lineAt = (number: string): Line | undefined => lines[Number(number) - header.length - 1];
  return {
    text: `${[...header, ...lines.map(({ text }) => text)].join("\n")}\n`,
    warnings: files.flatMap(({ name, warnings, statements: { length } }) =>
      length > 0 ? warnings : [...warnings, `${name}: there is no statement in this file.`],
    ),
    locate(message, name) {
      const [, number, column, said = ""] = /^:(\d+):(\d+): (.*)/s.exec(message) ?? [];
      if (!number) return name + message;
      const line = lineAt(number);
      const placed = said.replace(/ on line (\d+)\./, (mention, other) => {
        const there = lineAt(other);
        return there ? ` on line ${there.start.line} of ${there.name}.` : mention;
      });
      return line && located(line.name, line.origins.get(Number(column)) ?? line.start, placed);
    },
  };
}

function occurrencesOf(statement: Statement): Occurrence[] {
  if (statement.type === "fact") return occurrencesIn(statement.atoms);
  const first = statement.type === "query" ? statement.answer : occurrencesIn(statement.heads.flat());
  return [...first, ...occurrencesIn(statement.body)];
}

function lineOf(statement: Statement, label: string, file: DlgpFile, spell: (term: Occurrence) => string): Line {
  const line: Line = { name: file.name, start: statement.position, origins: new Map(), text: "" };
  let column = 1;
  function write(text: string): void {
    line.text += text;
    column += [...text].length;
  }
  function term(occurrence: Occurrence, text = spell(occurrence)): void {
    line.origins.set(column, occurrence.position);
    write(text);
  }
  function list<T>(items: readonly T[], separator: string, each: (item: T) => void, [open, close] = ["", ""]): void {
    write(open);
    for (const [index, item] of items.entries()) {
      if (index > 0) write(separator);
      each(item);
    }
    write(close);
  }
  const conjunction = (atoms: Conjunction): void =>
    list(atoms, ", ", (atom) => {
      if (atom.type === "equality") return list(atom.args, " = ", term);
      term(atom.predicate, atom.predicate.term === file.top ? TOP : undefined);
      list(atom.args, ", ", term, ["(", ")"]);
    });

  write(`[${label}] `);
  if (statement.type === "fact") conjunction(statement.atoms);
  else {
    if (statement.type === "query") list(statement.answer, ", ", term, ["?(", ")"]);
    else if (statement.heads.length === 0) write("!");
    else list(statement.heads, " | ", conjunction);
    write(" :- ");
    conjunction(statement.body);
  }
  write(" .");
  return line;
}
