export const VERSION = "0.1.0";

/** Public endpoints ask that a client names itself, and says how its operator can be reached. */
export const userAgent = (role: string, contact: string | undefined): string =>
  `Winnow/${VERSION.replace(/\.\d+$/, "")} (${[role, contact?.trim()].filter(Boolean).join("; ")})`;
