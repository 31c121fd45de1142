import type { Command } from "commander";
import { replaceFile } from "../../local/files/write.ts";
import type { Progress } from "../../local/progress.ts";
import { type ClientOptions, call, clientCommand } from "../client.ts";
import { examples, print } from "../output.ts";
import { withProgress } from "../progress.ts";
import { backupLines, readBackup } from "./file.ts";

/** Within what the gateway takes in one request. */
const BATCH = { records: 100, characters: 2_000_000 };
const OWNER_ONLY = 0o600;

const KINDS = { profile: "profiles", token: "tokens", rules: "ruleSets", report: "reports", review: "reviews" };

interface Keyed {
  readonly key: string;
  readonly value: { readonly version?: string };
}

export function addBackupCommand(program: Command): void {
  clientCommand(program, "backup [file]")
    .description("save everything that a gateway stores, credentials included, as its admin")
    .option("-o, --output <file>", "the same as giving the file")
    .addHelpText("after", examples("winnow backup winnow.backup --gateway https://winnow.example.org"))
    .action(backup);
}

export function addRestoreCommand(program: Command): void {
  clientCommand(program, "restore <file>")
    .description("bring a backup back, as a gateway's admin; it replaces what has the same names")
    .addHelpText("after", examples("winnow restore winnow.backup --gateway http://127.0.0.1:8787"))
    .action(restore);
}

async function backup(file: string | undefined, options: ClientOptions & { output?: string }): Promise<void> {
  const path = file ?? options.output;
  if (path === undefined) throw new Error("Name the file to write, as in: winnow backup winnow.backup");
  const keys: string[] = [];

  async function* read(part: string): AsyncGenerator<Keyed> {
    for (let from: string | null = ""; from !== null; ) {
      const route = `/backup?${new URLSearchParams({ part, from })}`;
      const page: { records: Keyed[]; next: string | null } = await call(options, "GET", route);
      yield* page.records;
      from = page.next;
    }
  }

  async function pointers(): Promise<Keyed[]> {
    const all: Keyed[] = [];
    for await (const pointer of read("pointers")) all.push(pointer);
    return all;
  }

  async function* snapshot(progress: Progress): AsyncGenerator<Keyed> {
    const before = await pointers();
    for await (const record of read("rest")) {
      progress("Saving records", keys.push(record.key));
      yield record;
    }
    if (JSON.stringify(before) !== JSON.stringify(await pointers())) {
      throw new Error("A profile, its rules or its report changed meanwhile, so nothing is written. Try again.");
    }
    checkVersions(before, keys);
    for (const pointer of before) keys.push(pointer.key);
    yield* before;
  }

  await withProgress((progress) => replaceFile(path, backupLines(snapshot(progress)), OWNER_ONLY));
  report(options, keys, `Saved to ${path}`);
}

/** KV may list a new key a minute after a pointer to it can be read. A version is part of its records' keys. */
function checkVersions(pointers: readonly Keyed[], keys: readonly string[]): void {
  const saved = new Set(keys.flatMap((key) => key.split("/")));
  const early = pointers.find(({ value }) => !saved.has(value.version ?? ""));
  if (early)
    throw new Error(`What ${early.key} leads to is not listed yet, so nothing is written. Try again in a minute.`);
}

async function restore(path: string, options: ClientOptions): Promise<void> {
  // The whole file is checked before anything is sent.
  const keys: string[] = [];
  for await (const { key } of readBackup(path)) keys.push(key);

  await withProgress(async (progress) => {
    const batch: string[] = [];
    let [characters, done] = [0, 0];
    for await (const { line } of readBackup(path)) {
      batch.push(line);
      characters += line.length;
      if (++done < keys.length && batch.length < BATCH.records && characters < BATCH.characters) continue;
      await call(options, "POST", "/restore", new Blob([`{"records":[${batch.splice(0).join(",")}]}`]));
      characters = 0;
      progress("Restoring records", done, keys.length);
    }
  });
  report(options, keys, `Restored from ${path}`);
}

function report(options: ClientOptions, keys: readonly string[], what: string): void {
  const counts = Object.entries(KINDS).map(
    ([kind, name]) => [name, keys.filter((key) => key.startsWith(`${kind}/`)).length] as const,
  );
  const text = counts.map(([name, count]) => `${name.replace("Sets", " sets")} ${count}`).join(", ");
  print(options, { records: keys.length, ...Object.fromEntries(counts) }, `${what}: ${text}.`);
}
