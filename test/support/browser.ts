import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, type BrowserContextOptions, chromium, type Locator, type Page } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";

const TIMEOUT = 30_000;

export interface Tab {
  readonly page: Page;
  /** What the browser has complained of. Whatever is still here when the test ends fails it. */
  readonly complaints: string[];
  /** Chromium logs every error status. This waits for the one that the test has provoked, and takes it off. */
  refused(status: number): Promise<void>;
  button(name: string): Locator;
  card(name: string): Locator;
  /** Replaces the text of an editor, by keyboard. */
  write(editor: string, text: string): Promise<void>;
}

function findChromium(): string {
  const onPath = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser"].map((name) => join(folder, name)));
  const path = process.env.WINNOW_CHROMIUM ?? onPath.find(existsSync);
  if (!path) throw new Error("Install Debian's chromium, or give its path in WINNOW_CHROMIUM.");
  return path;
}

/** One browser for the file. Each tab has fresh storage, and is watched until its test ends. */
export function useBrowser(): (url: string, options?: BrowserContextOptions) => Promise<Tab> {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findChromium() });
  });
  afterAll(() => browser?.close());

  return async (url, options) => {
    const page = await browser.newPage(options);
    const complaints: string[] = [];
    page.setDefaultTimeout(TIMEOUT);
    // Breaches of the content security policy are logged as errors too.
    page.on("console", (message) => /error|warning/.test(message.type()) && complaints.push(message.text()));
    page.on("pageerror", (error) => complaints.push(String(error.stack)));
    page.on(
      "request",
      (request) => new URL(request.url()).origin !== new URL(url).origin && complaints.push(`Called ${request.url()}`),
    );
    page.on("dialog", (dialog) => {
      if (dialog.type() === "alert") complaints.push(`Alerted ${dialog.message()}`);
      return dialog.accept();
    });
    onTestFinished(async () => {
      await page.close();
      expect(complaints).toEqual([]);
    });
    await page.goto(url);
    return {
      page,
      complaints,
      async refused(status) {
        const place = (): number => complaints.findIndex((text) => text.includes(`status of ${status}`));
        await eventually(place).not.toBe(-1);
        complaints.splice(place(), 1);
      },
      button: (name) => page.getByRole("button", { name, exact: true }),
      card: (name) => page.getByRole("region", { name, exact: true }),
      async write(editor, text) {
        await page.getByRole("textbox", { name: editor, exact: true }).focus();
        await page.keyboard.press("Control+a");
        await page.keyboard.insertText(text);
        // The editor reads what was typed a moment later.
        await textOf(page.locator(".CodeMirror-focused")).toContain(
          text.trim().split("\n").at(-1)?.replace(/\s+/g, " ").trim(),
        );
      },
    };
  };
}

export const eventually = <T>(look: () => T | Promise<T>): ReturnType<typeof expect.poll<T>> =>
  expect.poll(look, { timeout: TIMEOUT }) as ReturnType<typeof expect.poll<T>>;

const squeezed = (text: string): string => text.replace(/\s+/g, " ").trim();

/** What a reader sees of each match, with single spaces. */
export const textsOf = (locator: Locator): ReturnType<typeof eventually<string[]>> =>
  eventually(async () => (await locator.allInnerTexts()).map(squeezed));

export const textOf = (locator: Locator): ReturnType<typeof eventually<string>> =>
  eventually(async () => squeezed((await locator.allInnerTexts()).join(" ")));
