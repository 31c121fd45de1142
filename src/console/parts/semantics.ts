import type { Semantics } from "../../repairs/semantics/entails.ts";

export const SEMANTICS: Record<Semantics, string> = {
  iar: "IAR: facts in no conflict",
  icr: "ICR: what all repairs imply",
  ar: "AR: true in every repair",
  brave: "Brave: true in some repair",
};
