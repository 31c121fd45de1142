import type { RepairMap } from "./document.ts";

const MAX_DIGITS_SHOWN = 15;

export const counted = (count: number | bigint, noun: string): string =>
  `${count.toLocaleString("en")} ${noun}${Number(count) === 1 ? "" : "s"}`;

export function summarise(count: bigint, totals: RepairMap["totals"], mapped: number, seed: number): string {
  if (totals.conflicts === 0) return "There is no conflict, and so one repair.";
  const digits = String(count);
  const repairs =
    digits.length > MAX_DIGITS_SHOWN
      ? `about ${digits[0]}.${digits.slice(1, 3)} × 10^${digits.length - 1} repairs`
      : counted(count, "repair");
  const found = `${counted(totals.conflicts, "conflict")} among ${counted(totals.contested, "fact")}`;
  const sample = mapped < count ? ` The map shows a random sample of ${mapped} (seed ${seed}).` : "";
  return `${found}, in ${counted(totals.components, "component")}: ${repairs}.${sample}`;
}
