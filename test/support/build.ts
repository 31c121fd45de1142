import { execFileSync } from "node:child_process";

/** Tests run the built Worker and the built command, so every run starts with a build. */
export function setup(): void {
  execFileSync(process.execPath, ["--import", "tsx", "scripts/build.ts"], { stdio: "inherit" });
}
