import type { VNode } from "preact";
import { Sentence } from "../parts/terms.tsx";
import { Edit, type Fix, percent, standingOf } from "./edit.tsx";
import type { Reviews } from "./reviews.ts";

interface SuggestionsProps {
  readonly fixes: readonly Fix[];
  readonly chosen: Fix | undefined;
  readonly verdictOn: Reviews["verdictOn"];
  onChoose(fix: Fix): void;
}

export const Suggestions = ({ fixes, chosen, verdictOn, onChoose }: SuggestionsProps): VNode => (
  <fieldset class="suggestions">
    <legend>{fixes.length === 1 ? "Suggested fix" : "Suggested fixes, best first"}</legend>
    {fixes.map((fix) => (
      <label key={fix.id}>
        <input type="radio" name="fix" checked={fix === chosen} onChange={() => onChoose(fix)} />
        <span class="grow">
          <Edit fix={fix} />
          {!fix.baseline && <Sentence text={fix.rule.words} />}
          <small class="row">
            {fix.confidence !== null && <span class="meter" style={{ "--share": percent(fix.confidence) }} />}
            {standingOf(fix)}
            {fix.sources.length > 0 && ` · stated by ${fix.sources.join(", ")}`}
          </small>
        </span>
        {verdictOn(fix) && <span class={`tag ${verdictOn(fix) === "applied" ? "good" : "bad"}`}>{verdictOn(fix)}</span>}
      </label>
    ))}
  </fieldset>
);
