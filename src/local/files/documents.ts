import { statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import type { Progress } from "../progress.ts";
import { type Chunks, chunksFrom, counting, fileChunks, withStart } from "./chunks.ts";
import type { Input } from "./inputs.ts";
import { packingOf, SIGN_BYTES } from "./packing/kinds.ts";
import { unpacked } from "./packing/unpack.ts";
import { stillPacked } from "./read.ts";
import { download } from "./web.ts";

/** One text of RDF: an input, or a member of a zip. */
export interface Document {
  readonly name: string;
  /** What relative IRIs are resolved against. */
  readonly base: string;
  /** Unpacked. */
  readonly chunks: Chunks;
  /** Only a member of a zip has this: the bytes of another member, by the URL that it would have as a base. */
  beside?(url: string): Chunks | undefined;
}

/** Each must be read before the next is asked for. */
export async function* documentsOf(input: Input, progress: Progress = () => {}): AsyncIterable<Document> {
  const { name } = input;
  const report = (done: number, total?: number): void => progress(`Reading ${name}`, done, total, "bytes");
  const { base, size, chunks } = await open(input);
  let done = 0;
  const counted = counting(chunks, (bytes) => {
    done += bytes;
    report(done, size);
  });
  yield* withStart(counted, SIGN_BYTES, (start, all) => {
    const zipPath = packingOf(Buffer.concat(start)) === "zip" ? input.path : undefined;
    return withStart(unpacked(all, name), SIGN_BYTES, async function* (inner, bytes): AsyncIterable<Document> {
      const kind = packingOf(Buffer.concat(inner));
      if (!kind) return yield { name, base, chunks: bytes };
      if (kind !== "zip") throw stillPacked(name, kind);
      const { membersOf } = await import("./packing/zip.ts");
      const root = `${base.replace(/[?#].*/, "")}/`;
      for await (const member of membersOf({ name, source: zipPath ?? bytes, onProgress: report })) {
        yield {
          name: `${name}/${member.path}`,
          base: root + member.path.split("/").map(encodeURIComponent).join("/"),
          chunks: member.chunks,
          beside: (url) =>
            url.startsWith(root) ? member.beside(decodeURIComponent(url.slice(root.length))) : undefined,
        };
      }
    });
  });
}

async function open(input: Input): Promise<{ base: string; size?: number | undefined; chunks: Chunks }> {
  const { name, path, url } = input;
  if (url) {
    const { url: final, size, chunks } = await download(url, "*/*");
    return { base: final.replace(/\?.*/, ""), size, chunks };
  }
  if (input.isStandardInput) return { base: pathToFileURL("./").href, chunks: chunksFrom(standardInput, name) };
  const size = path === undefined ? undefined : statSync(path, { throwIfNoEntry: false })?.size;
  return { base: pathToFileURL(path ?? name).href, size, chunks: fileChunks(path ?? name) };
}

/** A second reader would find it empty, and so find no fault. */
function standardInput(): AsyncIterable<Uint8Array> {
  if (process.stdin.readableEnded) throw new Error('"-" is given twice, but can stand for only one file');
  return process.stdin;
}
