export const EXIT_ON_ERROR = 2;

/** Prints a command's result: `document` with --json, `text` without. */
export function print({ json }: { readonly json?: boolean }, document: unknown, text: string): void {
  console.log(json ? JSON.stringify(document, null, 2) : text);
}

/** Text from data or a source must not move the cursor, change colours or reverse the line. */
export const printable = (text: string): string =>
  text.replace(/[\p{Cc}\p{Bidi_Control}]/gu, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);

export function warn(warnings: readonly string[]): void {
  for (const warning of warnings) console.error(`warning: ${printable(warning)}`);
}

export function fail(message: string): never {
  console.error(`error: ${printable(message)}`);
  process.exit(EXIT_ON_ERROR);
}

export function table(rows: readonly (readonly string[])[]): string {
  const widths: number[] = [];
  for (const row of rows) for (const [i, cell] of row.entries()) widths[i] = Math.max(widths[i] ?? 0, cell.length);
  const line = (row: readonly string[]): string => row.map((cell, i) => cell.padEnd(widths[i] ?? 0)).join("  ");
  return rows.map((row) => line(row).trimEnd()).join("\n");
}

/** The end of a command's --help. */
export const examples = (...lines: string[]): string => `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`;
