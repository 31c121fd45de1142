export const MAX_WARNINGS = 100;

/** The first warnings about a text, and how many of all `count` that leaves out. */
export function firstWarnings(warnings: readonly string[], name: string, count = warnings.length): string[] {
  const shown = warnings.slice(0, MAX_WARNINGS);
  return count > shown.length ? [...shown, `${name}: ${count - shown.length} more warnings are not shown.`] : shown;
}
