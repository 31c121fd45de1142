import { type FactSink, readPlainNQuads } from "../../../formats/n-quads.ts";
import type { StreamParser } from "../../../formats/rdf/parsed.ts";
import { keptLabel, keptLabels, quadSink } from "../../../formats/rdf/quad-facts.ts";
import { positionAfter } from "../../../formats/text.ts";
import { problemAt } from "../../../logic/problem.ts";
import { isBlank, type Term } from "../../../logic/term.ts";
import { textOf } from "../decode.ts";
import type { Document } from "../documents.ts";

/** A longer line is left to the general parser, which needs no line ends. */
const MAX_PLAIN_LINE = 2 ** 20;

interface Options {
  readonly blankPrefix: string;
  /** Without one, TriG and N-Quads may be mixed. */
  readonly format: "Turtle" | "TriG" | undefined;
}

/** Many a dump that is called Turtle is N-Triples, so N3.js takes over only at the first line that is not. */
export async function readTurtle(
  { name, base, chunks }: Document,
  { blankPrefix, format }: Options,
  add: FactSink,
): Promise<{ prefixes: Record<string, string> }> {
  let parser: StreamParser | undefined;
  let [rest, position] = ["", { line: 1, column: 1 }];
  const labelled = (term: Term): Term => (isBlank(term) ? `_:${blankPrefix}${keptLabel(term.slice(2))}` : term);
  const addPlain: FactSink = ([predicate, subject, object], graph) =>
    add([predicate, labelled(subject), labelled(object)], graph && labelled(graph));

  async function readPlain(end: number): Promise<void> {
    const read = readPlainNQuads(rest.slice(0, end), { graphs: !format, blankPrefix: "" }, addPlain);
    [position, rest] = [positionAfter(position, rest.slice(0, read)), rest.slice(read)];
    if (read === end && rest.length < MAX_PLAIN_LINE) return;
    const { openTurtle } = await import("../../../formats/rdf/turtle.ts");
    const refuse = (cause: string): never => {
      throw problemAt("syntax", name, (parser as StreamParser).position(), cause);
    };
    const onQuad = quadSink({ toBlank: keptLabels(blankPrefix), refuse, isLax: false }, add);
    parser = openTurtle({ name, base, streamed: true, onQuad, format, linesBefore: position.line - 1 });
    parser.write(rest);
  }

  let lineEnd: string | undefined;
  for await (const part of textOf(chunks, name)) {
    // Git and editors change line ends, which must not change a literal that spans lines.
    lineEnd ??= part.includes("\n") ? "\r\n" : part.includes("\r") ? "\r" : undefined;
    const text = lineEnd === "\r" ? part.replace(/\r\n?/g, "\n") : part.replaceAll("\r\n", "\n");
    if (parser) parser.write(text);
    else {
      rest += text;
      await readPlain(rest.lastIndexOf("\n") + 1);
    }
  }
  if (!parser) await readPlain(rest.length);
  return { prefixes: parser?.end() ?? {} };
}
