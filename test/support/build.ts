import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Tests run the built Worker and the built command, so a run starts with a build, unless WINNOW_BUILD is "no". */
export function setup(): () => void {
  if (process.env.WINNOW_BUILD !== "no")
    execFileSync(process.execPath, ["--import", "tsx", "scripts/build.ts"], { stdio: "inherit" });
  // Files that the tests load must not fill the user's own cache.
  const cache = mkdtempSync(join(tmpdir(), "winnow-cache-"));
  process.env.XDG_CACHE_HOME = cache;
  return () => rmSync(cache, { recursive: true, force: true });
}
