/** The first use of a locale takes a tenth of a short command's time, and a whole number needs none. */
export const numeral = (value: number | bigint): string =>
  Number.isSafeInteger(value) ? String(value).replace(/\B(?=(\d{3})+$)/g, ",") : value.toLocaleString("en");

/** As in "1 fact" and "1,200 facts". */
export const counted = (count: number | bigint, one: string, many = `${one}s`): string =>
  `${numeral(count)} ${Number(count) === 1 ? one : many}`;

/** As in "a, b and c". */
export const listed = (items: readonly string[], word = "and"): string =>
  [items.slice(0, -1).join(", "), items.at(-1)].filter(Boolean).join(` ${word} `);
