export const numeral = (value: number | bigint): string => value.toLocaleString("en");

export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${numeral(count)} ${count === 1 ? one : many}`;
