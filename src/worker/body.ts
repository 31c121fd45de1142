import { parseJson } from "../formats/json.ts";
import { decodeText } from "../formats/text.ts";
import { numeral } from "../formats/words.ts";
import { Problem } from "../logic/problem.ts";

/** Reads a request's body, and stops with a 413 as soon as it is known to hold more than `limit` bytes. */
export async function* streamBody(request: Request, limit: number): AsyncGenerator<Uint8Array> {
  const tooLarge = (): Problem =>
    new Problem("too-large", `The request's body is larger than the limit of ${numeral(limit)} bytes.`);
  if (Number(request.headers.get("Content-Length")) > limit) throw tooLarge();

  let size = 0;
  for await (const chunk of request.body?.values({ preventCancel: true }) ?? []) {
    size += chunk.length;
    if (size > limit) throw tooLarge();
    yield chunk;
  }
}

export async function readBody(request: Request, limit: number): Promise<Uint8Array> {
  // HTTP holds a body to its stated length, and reading it at once is several times as fast.
  if (Number(request.headers.get("Content-Length") ?? Number.NaN) <= limit)
    return new Uint8Array(await request.arrayBuffer());
  const chunks: Uint8Array[] = [];
  for await (const chunk of streamBody(request, limit)) chunks.push(chunk);
  return new Uint8Array(await new Blob(chunks).arrayBuffer());
}

/** Reads a body as JSON whatever its Content-Type says, since curl labels everything as a form. */
export async function readJson(request: Request, limit: number, name: string): Promise<unknown> {
  return parseJson(decodeText(await readBody(request, limit), name), name);
}
