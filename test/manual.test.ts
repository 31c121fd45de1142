import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { winnow } from "./support/command.ts";
import { PAGES, read } from "./support/manual.ts";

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
