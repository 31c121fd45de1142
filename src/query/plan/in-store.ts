import type { Select } from "../../logic/algebra.ts";
import type { Bindings } from "../../logic/atom.ts";
import type { Stream } from "../../logic/streams.ts";
import { descendants, isGrouped } from "../../sparql/traverse.ts";
import { valuesOf } from "../federation/expressions.ts";
import type { Demand, Federation } from "../federation/federation.ts";
import type { Calculate, File } from "../federation/files.ts";
import { partOf } from "../federation/pipeline.ts";
import type { Validation } from "../profile/prepare.ts";
import { rewriteQuery } from "../rewrite/query.ts";
import { rewrite } from "../rewrite/rewrite.ts";
import { atomsRead, type Trigger } from "../rewrite/triggers.ts";
import { inlines, readsOf } from "./integration.ts";

/** Whoever wants fewer rows than this is better served by testing values as they come than by testing all first. */
const FEW_ROWS = 2000;

/** The one source, if that is a store of files which takes whole queries. */
export const storeOf = ({ endpoints, files }: Federation): File | undefined =>
  endpoints.length === 0 && files.length === 1 && files[0]?.solve ? files[0] : undefined;

/** The valid solutions of a query, if the store can find them alone, with the constraints integrated. */
export function solveInStore(
  query: Select,
  { wanted }: Demand,
  task: Validation,
  federation: Federation,
): Stream<Bindings> | undefined {
  const store = storeOf(federation);
  if (!store || descendants(query).some(({ type }) => type === "service")) return undefined;
  if (readsOf(query, undefined, task, federation).some(({ triple }) => task.rules.derives(triple))) return undefined;
  const integrates = (trigger: Trigger): boolean =>
    inlines(task) && !atomsRead(trigger).some((atom) => task.rules.derives(atom));
  const { select, obstacle } = rewriteQuery(query, task.triggers, (pattern) =>
    rewrite(pattern, { ...task, integrates, split: false }),
  );
  if (obstacle) return undefined;

  const calculate: Calculate = (expression, rows) => {
    const part = partOf(federation);
    return valuesOf(expression, rows, part).finally(() => part.budget.release());
  };
  const isLazy = Math.min(wanted ?? FEW_ROWS, query.limit ?? FEW_ROWS) < FEW_ROWS && !isGrouped(query);
  return store.solve?.(select, isLazy ? undefined : calculate);
}
