import { createHash } from "node:crypto";
import { readLines } from "../../local/files/lines.ts";

const FORMAT = "winnow-backup";
const VERSION = 1;

/** A header, a line of JSON for each record, and a last line with their checksum. */
export async function* backupLines(records: AsyncIterable<object>): AsyncGenerator<string> {
  yield `${JSON.stringify({ format: FORMAT, version: VERSION, created: new Date().toISOString() })}\n`;
  const hash = createHash("sha256");
  for await (const record of records) {
    const line = JSON.stringify(record);
    hash.update(line);
    yield `${line}\n`;
  }
  yield `${JSON.stringify({ sha256: hash.digest("hex") })}\n`;
}

/** Gives each record, and throws at the latest after the last one if the file is not whole. */
export async function* readBackup(path: string): AsyncGenerator<{ key: string; line: string }> {
  const hash = createHash("sha256");
  let number = 0;
  let expecting: "header" | "record" | "nothing" = "header";
  const fault = (message: string): Error => new Error(`${path}:${number}: ${message}`);
  for await (const lines of readLines(path)) {
    for (const line of lines) {
      number++;
      if (line.trim() === "") continue;
      const { format, version, key, sha256 } = objectIn(line);
      if (expecting === "header") {
        if (format !== FORMAT) throw fault('this is not a file that "winnow backup" wrote.');
        if (version !== VERSION) throw fault(`this backup has version ${version}. Upgrade Winnow to restore it.`);
        expecting = "record";
      } else if (expecting === "nothing") throw fault("there is text after the end of the backup.");
      else if (typeof key === "string") {
        hash.update(line);
        yield { key, line };
      } else if (sha256 === undefined) throw fault("this line is damaged or cut short.");
      else if (sha256 !== hash.digest("hex")) throw fault("the records do not match their checksum.");
      else expecting = "nothing";
    }
  }
  if (expecting !== "nothing") throw fault("the backup is cut short.");
}

function objectIn(line: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(line));
  } catch {
    return {};
  }
}
