import { exec } from "node:child_process";
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import { expect, test } from "vitest";
import { folderWith, serving, winnow } from "./support/command.ts";

const PAGES = [
  "README.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const DEMO = "127.0.0.1:8787";
const read = (page: string) => readFileSync(page, "utf8");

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

test("every link leads to a file, and to a heading of it", () => {
  const anchorsOf = (page: string) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]*))?\)/g)]
      .filter(([, file, anchor]) => {
        const target = file ? join(dirname(page), file) : page;
        return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});

test("--help has examples for every command, and the manual names every command and option", async () => {
  const manual = PAGES.map(read).join("\n");
  const visit = async (words: string[]): Promise<string[]> => {
    const { stdout } = await winnow([...words, "--help"]);
    const listed = [...(/^Commands:\n(.*?)(\n\n|$(?!\n))/ms.exec(stdout)?.[1] ?? "").matchAll(/^ {2}(?!help)(\w+)/gm)];
    const options = [...stdout.matchAll(/^ {2}(?:-\w, )?(--(?!help|version)[\w-]+)/gm)].map(([, option]) => option);
    const name = ["winnow", ...words].join(" ");
    const faults = [
      ...(stdout.split("\nExamples:\n")[1]?.includes(name) ? [] : [`${name} has no example`]),
      ...[words.join(" "), ...options]
        .filter((word) => !manual.includes(word))
        .map((word) => `${name}: ${word} is not in the manual`),
    ];
    for (const [, word] of listed) faults.push(...(await visit([...words, word])));
    return faults;
  };
  expect(await visit([])).toEqual([]);
});
