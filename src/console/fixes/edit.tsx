import type { VNode } from "preact";
import type * as z from "zod";
import type { fixSchema } from "../../corrections/live/document.ts";
import { counted } from "../../formats/words.ts";
import { Fact } from "../parts/terms.tsx";

export type Fix = z.infer<typeof fixSchema>;

export const percent = (share: number): string => `${Math.floor(share * 100 + 1e-9)}%`;

/** How far a fix can be trusted. */
export const standingOf = ({ confidence, support }: Fix): string =>
  confidence === null
    ? "Baseline: no mined rule applies"
    : `${percent(confidence)} confidence, from ${counted(support ?? 0, "past correction")}`;

export const Edit = ({ fix }: { fix: Fix }): VNode => (
  <span class="edit">
    {fix.delete && (
      <del>
        <b>Delete</b> <Fact fact={fix.delete} />
      </del>
    )}
    {fix.add && (
      <ins>
        <b>Add</b> <Fact fact={fix.add} />
      </ins>
    )}
  </span>
);
