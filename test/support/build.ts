import { execFileSync } from "node:child_process";

/** Tests run the built Worker and the built command, so a run starts with a build, unless WINNOW_BUILD is "no". */
export function setup(): void {
  if (process.env.WINNOW_BUILD === "no") return;
  execFileSync(process.execPath, ["--import", "tsx", "scripts/build.ts"], { stdio: "inherit" });
}
