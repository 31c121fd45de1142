import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

const MAIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

export interface CommandOptions {
  readonly cwd?: string;
  /** Gives it a process group of its own. */
  readonly group?: boolean;
  /** An installed command, in place of the built one. */
  readonly main?: string;
  readonly env?: Readonly<Record<string, string>>;
}

export interface Outcome {
  readonly code: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

export interface Serving {
  readonly url: string;
  /** What has been printed so far. */
  readonly output: Omit<Outcome, "code">;
  stop(signal?: NodeJS.Signals): Promise<Outcome>;
  /** Kills it and its workerd at once, as a power cut would. It needs `group`. */
  crash(): Promise<Outcome>;
}

interface Started {
  readonly child: ChildProcess;
  readonly output: Serving["output"];
  readonly ended: Promise<Outcome>;
}

function start(args: readonly string[], { cwd, env, group, main = MAIN }: CommandOptions): Started {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("WINNOW_"));
  const child = spawn(process.execPath, [main, ...args], {
    cwd,
    detached: group,
    env: { ...Object.fromEntries(inherited), WINNOW_PROGRESS: "no", ...env },
  });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      output[stream] += text;
    });
  }
  const ended = once(child, "close").then(([code]) => ({ code, ...output }));
  onTestFinished(async () => {
    child.kill();
    await ended;
  });
  return { child, output, ended };
}

/** Runs the built `winnow` command to its end. */
export const winnow = (args: readonly string[], options: CommandOptions = {}): Promise<Outcome> =>
  start(args, options).ended;

/** Starts `winnow serve` or `winnow demo` on a free port, for the rest of the current test. */
export async function serving(args: readonly string[], options: CommandOptions = {}): Promise<Serving> {
  const { child, output, ended } = start([...args, "--port", "0"], options);
  const url = await new Promise<string>((resolve, reject) => {
    child.stdout?.on("data", () => {
      const ready = /ready at (\S+)\n/.exec(output.stdout)?.[1];
      if (ready) resolve(ready);
    });
    ended.then(({ code, stderr }) => reject(new Error(`winnow exited with ${code}: ${stderr}`)));
  });
  function stop(signal?: NodeJS.Signals): Promise<Outcome> {
    child.kill(signal);
    return ended;
  }
  function crash(): Promise<Outcome> {
    process.kill(-(child.pid as number), "SIGKILL");
    return ended;
  }
  return { url, output, stop, crash };
}

/** Makes a folder with these files, for the rest of the current test. */
export function folderWith(files: Readonly<Record<string, string | Uint8Array>> = {}): string {
  const folder = mkdtempSync(join(tmpdir(), "winnow-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
