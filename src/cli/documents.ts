import { listed } from "../formats/words.ts";
import { type Document, readDocuments } from "../local/documents/read.ts";
import { Problem } from "../logic/problem.ts";
import { printable, warn } from "./output.ts";

const MAX_NAMED = 20;

/** Reads the files of one option, and says which others their imports led to. */
export async function readOption(...request: Parameters<typeof readDocuments>): Promise<Document> {
  const document = await readDocuments(...request);
  const { imported } = document;
  const more = imported.length > MAX_NAMED ? [`${imported.length - MAX_NAMED} more`] : [];
  const names = listed([...imported.slice(0, MAX_NAMED), ...more]);
  if (names) console.error(printable(`Imported for --${request[0]}: ${names}`));
  return document;
}

/** Messages about a text that was made of several files, each under the file and line that it is about. */
export function inTheirFiles(messages: readonly string[], documents: readonly Document[]): string[] {
  return messages.flatMap((message) => {
    const about = documents.find(({ name, locate }) => locate && message.startsWith(`${name}:`));
    return about ? (about.locate?.(message.slice(about.name.length), about.name) ?? []) : message;
  });
}

/** Does the same for what `compile` throws. */
export function compileDocuments<T>(documents: readonly Document[], compile: () => T): T {
  try {
    return compile();
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    // These may name the cause, such as a catalog that could not be read.
    warn(documents.flatMap(({ warnings }) => warnings));
    const [message = error.message] = inTheirFiles([error.message], documents);
    throw message === error.message ? error : new Problem(error.kind, message);
  }
}
