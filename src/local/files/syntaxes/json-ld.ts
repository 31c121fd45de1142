import { fileURLToPath } from "node:url";
import { getHeapStatistics } from "node:v8";
import type { FactSink } from "../../../formats/n-quads.ts";
import { readJsonLd } from "../../../formats/rdf/json-ld/read.ts";
import { Problem } from "../../../logic/problem.ts";
import { type Chunks, fileChunks } from "../chunks.ts";
import { textOf, wholeText } from "../decode.ts";
import type { Document } from "../documents.ts";
import { inputAt } from "../inputs.ts";
import { unpackedText } from "../packing/unpack.ts";
import { download } from "../web.ts";

/** A context may come last and bear on all before it, so JSON-LD is read whole. Its tree is several times its size. */
const MAX_MIB = Math.min(500, Math.floor(getHeapStatistics().heap_size_limit / 8 / 2 ** 20));
const MAX_CONTEXT_MIB = 16;

interface Options {
  readonly blankPrefix: string;
  readonly remoteContexts?: boolean | undefined;
}

export async function readJsonLdFile(
  { name, base, chunks, beside }: Document,
  { blankPrefix, remoteContexts }: Options,
  add: FactSink,
): Promise<{ prefixes: Record<string, string>; warnings: string[]; standsAlone: boolean }> {
  let standsAlone = true;

  async function open(url: string): Promise<Chunks> {
    const member = beside?.(url);
    if (member) return member;
    standsAlone = false;
    if (url.startsWith("file:") && base.startsWith("file:")) {
      const { path } = inputAt(fileURLToPath(url));
      if (path) return unpackedText(fileChunks(path), path);
    }
    if (!/^https?:/i.test(url)) throw new Error(`${url} is neither a file beside it nor on the web.`);
    if (!remoteContexts)
      throw new Error(`${url} is remote. Give --remote-contexts, or save it beside the file and name it there.`);
    const { chunks, alternate } = await download(url, "application/ld+json, application/json;q=0.9");
    if (!alternate) return chunks;
    for await (const _page of chunks) break;
    return (await download(alternate, "application/ld+json")).chunks;
  }

  async function loadContext(url: string): Promise<string> {
    try {
      return await wholeText(textOf(await open(url), url), url, MAX_CONTEXT_MIB);
    } catch (error) {
      throw new Problem("invalid", `${name} needs a @context that is not read. ${(error as Error).message}`);
    }
  }

  const text = await wholeText(textOf(chunks, name), name, MAX_MIB, " Split it, or save it as N-Quads or Turtle.");
  const read = await readJsonLd(text, { name, base, blankPrefix, loadContext }, add);
  return { ...read, standsAlone };
}
