import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, realpathSync, renameSync, rmSync, statSync, utimesSync } from "node:fs";
import { homedir, hostname, tmpdir } from "node:os";
import { join } from "node:path";
import { threadId } from "node:worker_threads";
import { formatByExtension, hasPackedName } from "../files/names.ts";
import { numberIn } from "./settings.ts";

/** Of the tables, and of what the reader makes of a file. Entries of another version are never opened, and age out. */
const FORMAT = 1;
const DEFAULT_LIMIT_MB = 20_000;
const MB = 1_000_000;
/** As N-Triples. A smaller file is read again in about the time that its entry would take to write. */
const WORTH_CACHING_MB = 64;
/** About how much longer a byte of such a file takes to read. */
const [PACKED_WEIGHT, SYNTAX_WEIGHT] = [12, 4];

const ENTRY = /^[0-9a-f]{32}\.duckdb$/;
/** Machines may share the folder, and only this one's processes can be seen. */
const MACHINE = digest(hostname()).slice(0, 8);
const WORK = new RegExp(`^work-${MACHINE}-(\\d+)-`);

let workFolders = 0;

function digest(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 32);
}

/** Where loaded files are kept, and where DuckDB spills. Nothing in it is the only copy of anything. */
export class Cache {
  readonly folder: string;
  /** This store's own: drafts and spilt rows. What a killed process leaves of one, the next removes. */
  readonly work: string;
  readonly warnings: string[] = [];
  private readonly limit = numberIn("WINNOW_CACHE_MB", DEFAULT_LIMIT_MB) * MB;
  private isKept = this.limit > 0;

  readonly close = (): void => {
    process.off("exit", this.close);
    remove(this.work);
  };

  constructor() {
    const { WINNOW_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
    const name = `work-${MACHINE}-${process.pid}-${threadId}-${workFolders++}`;
    this.folder = WINNOW_CACHE || join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), ".cache"), "winnow");
    try {
      this.work = emptyFolder(join(this.folder, name));
      this.removeLeftovers();
    } catch {
      this.warnings.push(`Cannot write to ${this.folder}, so no file is cached. Set WINNOW_CACHE to another folder.`);
      this.work = emptyFolder(join(tmpdir(), `winnow-${name}`));
      this.isKept = false;
    }
    process.on("exit", this.close);
  }

  /** The entry for a file as it is now, read in this way. Undefined if it is not to be cached. */
  entryFor(path: string | undefined, way: unknown): string | undefined {
    const stats = path === undefined ? undefined : statSync(path, { bigint: true, throwIfNoEntry: false });
    if (!path || !stats || !this.isKept || !isWorthCaching(path)) return undefined;
    // Unlike the time of modification, that of change cannot be set back.
    const identity = [realpathSync(path), stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join(" ");
    return join(this.folder, `${digest(JSON.stringify([FORMAT, identity, way]))}.duckdb`);
  }

  /** Whether the entry is there. It then counts as the latest to be used. */
  use(entry: string): boolean {
    try {
      utimesSync(entry, new Date(), new Date());
      return true;
    } catch {
      return false;
    }
  }

  /** Makes a whole draft an entry, in one step, and removes the longest unused to make room. False if it does not fit. */
  keep(draft: string, entry: string): boolean {
    let room = this.limit - statSync(draft).size;
    if (room < 0) return false;
    const entries = readdirSync(this.folder)
      .filter((name) => ENTRY.test(name))
      .map((name) => ({
        path: join(this.folder, name),
        stats: statSync(join(this.folder, name), { throwIfNoEntry: false }),
      }))
      .sort((a, b) => (b.stats?.mtimeMs ?? 0) - (a.stats?.mtimeMs ?? 0));
    for (const { path, stats } of entries) {
      room -= stats?.size ?? 0;
      if (room < 0) remove(path);
    }
    renameSync(draft, entry);
    return true;
  }

  private removeLeftovers(): void {
    for (const name of readdirSync(this.folder)) {
      const pid = WORK.exec(name)?.[1];
      if (pid && !isRunning(Number(pid))) remove(join(this.folder, name));
    }
  }
}

export function isWorthCaching(path: string | undefined): boolean {
  if (path === undefined) return false;
  const weight = hasPackedName(path)
    ? PACKED_WEIGHT
    : ["nt", "nq"].includes(formatByExtension(path) ?? "")
      ? 1
      : SYNTAX_WEIGHT;
  return (
    weight * (statSync(path, { throwIfNoEntry: false })?.size ?? 0) >=
    numberIn("WINNOW_CACHE_FROM_MB", WORTH_CACHING_MB) * MB
  );
}

/** Windows will not remove what another process has open, and the next run may do better. */
export function remove(path: string): void {
  try {
    rmSync(path, { recursive: true, force: true });
  } catch {}
}

function emptyFolder(path: string): string {
  remove(path);
  mkdirSync(path, { recursive: true, mode: 0o700 });
  return path;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}
