import { counted } from "../../formats/words.ts";
import type { RepairMap } from "./document.ts";

const MAX_DIGITS_SHOWN = 15;
const WEAK_SILHOUETTE = 0.1;

export function summarise(
  count: bigint,
  totals: RepairMap["totals"],
  { mapped, seed, partial }: { mapped: number; seed: number; partial: boolean | undefined },
): string {
  const where = partial ? " around what was asked" : "";
  if (totals.conflicts === 0) return `There is no conflict${where}, and so one repair.`;
  const digits = String(count);
  const repairs =
    digits.length > MAX_DIGITS_SHOWN
      ? `about ${digits[0]}.${digits.slice(1, 3)} × 10^${digits.length - 1} repairs`
      : counted(count, "repair");
  const found = `${counted(totals.conflicts, "conflict")} among ${counted(totals.contested, "fact")}`;
  const sample = mapped < count ? ` The map shows a random sample of ${mapped} (seed ${seed}).` : "";
  return `${found}, in ${counted(totals.components, "component")}${where}: ${repairs}.${sample}`;
}

/** Clustering always gives clusters, also of repairs that are spread evenly. */
export function doubtClusters({ clusters, silhouette }: Pick<RepairMap, "clusters" | "silhouette">): string | false {
  const isWeak = clusters.length > 1 && clusters.every(({ length }) => length > 1) && silhouette < WEAK_SILHOUETTE;
  return isWeak && "The clusters are weak: a repair is about as far from its own as from the next.";
}
