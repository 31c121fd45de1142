import { isAscii, isUtf8 } from "node:buffer";
import { type FactSink, type LineOptions, readPlainNQuads } from "../../../formats/n-quads.ts";
import { readLine } from "../../../formats/rdf/n-quads-line.ts";
import { decodePart, positionAfter } from "../../../formats/text.ts";
import { counted, listed } from "../../../formats/words.ts";
import { Problem, problemAt } from "../../../logic/problem.ts";
import type { Document } from "../documents.ts";
import { linesOf } from "../line-runs.ts";

const MAX_NAMED = 5;
const ADVICE = "To skip bad lines, give --lenient.";
const LINE = /([^\n\r]*)(?:\r\n?|\n)?/y;

interface Options extends LineOptions {
  readonly lenient?: boolean | undefined;
}

/** Reads N-Triples or N-Quads. */
export async function readNQuads(
  { name, chunks }: Document,
  options: Options,
  add: FactSink,
): Promise<{ skipped: number; warnings: string[] }> {
  const named: string[] = [];
  let [skipped, firstFault] = [0, ""];

  /** Making an error takes longer than reading many lines, so only those to be shown are made. */
  function skip(line: number, fault: () => Problem): void {
    if (!options.lenient) {
      const { message, details } = fault();
      throw new Problem("syntax", `${message} ${ADVICE}`, details);
    }
    firstFault ||= fault().message;
    if (skipped++ < MAX_NAMED) named.push(String(line));
  }

  function readText(text: string, firstLine: number): void {
    let [line, countedTo] = [firstLine, 0];
    for (let at = readPlainNQuads(text, options, add); at < text.length; at = readPlainNQuads(text, options, add, at)) {
      LINE.lastIndex = at;
      const [whole, content = ""] = LINE.exec(text) as RegExpExecArray;
      const fault = readLine(content, options, add);
      if (fault) {
        [line, countedTo] = [positionAfter({ line, column: 1 }, text.slice(countedTo, at)).line, at];
        const position = positionAfter({ line, column: 1 }, content.slice(0, fault.offset));
        const message = `not valid ${options.graphs ? "N-Quads" : "N-Triples"}: ${fault.cause}.`;
        skip(line, () => problemAt("syntax", name, position, message));
      }
      at += whole.length;
    }
  }

  function readDamaged(bytes: Buffer, firstLine: number): void {
    for (const [index, content] of bytes
      .toString("latin1")
      .split(/\r\n?|\n/)
      .entries()) {
      const [own, line] = [Buffer.from(content, "latin1"), firstLine + index];
      if (isUtf8(own)) readText(own.toString(), line);
      else skip(line, () => faultOf(() => decodePart(own, "utf-8", { name, line, column: 1 })));
    }
  }

  for await (const { bytes, before } of linesOf(chunks, name)) {
    if (isUtf8(bytes)) readText(bytes.toString(isAscii(bytes) ? "latin1" : "utf8"), before + 1);
    else readDamaged(bytes, before + 1);
  }
  if (skipped === 0) return { skipped, warnings: [] };
  const lines = listed(skipped > MAX_NAMED ? [...named, "more"] : named);
  return {
    skipped,
    warnings: [`${name}: skipped ${counted(skipped, "bad line")} (${lines}). The first is ${firstFault}`],
  };
}

function faultOf(failing: () => unknown): Problem {
  try {
    failing();
  } catch (fault) {
    return fault as Problem;
  }
  throw new Error("Bytes that are not UTF-8 were decoded.");
}
