import { exec } from "node:child_process";
import { chmodSync, cpSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { expect, test } from "vitest";
import { folderWith, serving } from "../support/command.ts";
import { PAGES, read } from "../support/manual.ts";

const DEMO = "127.0.0.1:8787";

/** In a `console` block, a command follows `$ ` and may go on after a backslash. The rest is what it prints. */
function examplesOf(page: string): { command: string; shown: string }[] {
  return [...read(page).matchAll(/^```console\n(.*?)^```/gms)].flatMap(([, block]) =>
    block
      .split(/^\$ /m)
      .slice(1)
      .map((example) => {
        const [, command, shown] = /^((?:.*\\\n)*.*)\n([\s\S]*)$/.exec(example) as string[];
        return { command, shown };
      }),
  );
}

const squeezed = (text: string) => text.replace(/\s+/g, " ").trim();

/** `…` stands for anything, and spacing does not count. */
const patternOf = (shown: string) =>
  new RegExp(
    `^${squeezed(shown)
      .split(/ ?… ?/)
      .map((part) => part.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&"))
      .join(".*")}$`,
  );

test.for(PAGES.filter((page) => examplesOf(page).length > 0))(
  "the examples of %s print what it shows",
  async (page) => {
    const bin = folderWith({ winnow: `#!/bin/sh\nexec "${process.execPath}" "${resolve("dist/cli/main.js")}" "$@"\n` });
    chmodSync(join(bin, "winnow"), 0o755);
    const cwd = folderWith();
    for (const folder of ["examples", "rules"]) cpSync(folder, join(cwd, folder), { recursive: true });

    const examples = examplesOf(page);
    const needsDemo = examples.some(({ command }) =>
      /8787|winnow (profile|token|rules|backup|restore)|--push/.test(command),
    );
    const admin = { WINNOW_ADMIN_TOKEN: "token-of-the-manual" };
    const url = needsDemo ? (await serving(["demo"], { env: admin })).url : "http://127.0.0.1:1";
    const { host } = new URL(url);
    const env = {
      PATH: bin + delimiter + process.env.PATH,
      WINNOW_URL: url,
      WINNOW_TOKEN: admin.WINNOW_ADMIN_TOKEN,
      ...admin,
    };

    for (const { command, shown } of examples) {
      const { stdout, stderr } = await new Promise<{ stdout: string; stderr: string }>((done) =>
        exec(command.replaceAll(DEMO, host), { cwd, env }, (_, stdout, stderr) => done({ stdout, stderr })),
      );
      const printed = stdout + (stderr.match(/^(error:|curl:|\/bin\/sh:) .*/gm) ?? []).join("\n");
      expect(squeezed(printed.replaceAll(host, DEMO)), `$ ${command}\n${stdout}${stderr}`).toMatch(patternOf(shown));
    }
  },
);
