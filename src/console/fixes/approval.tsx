import type { VNode } from "preact";
import { counted, numeral } from "../../formats/words.ts";
import type { ReviewSummary } from "../../worker/routes/reviews.ts";
import type { Loading } from "../gateway/loading.ts";
import { Card, Figures } from "../parts/layout.tsx";
import { Empty, Loaded } from "../parts/states.tsx";
import { Sentence } from "../parts/terms.tsx";
import { percent } from "./edit.tsx";

const SHOWN = 20;

export function Approval({ summary }: { summary: Loading<ReviewSummary> }): VNode {
  // It is loaded again after every verdict, and should not blink.
  const steady = summary.failure ? summary : { ...summary, value: summary.latest };
  return (
    <Card title="Approval by rule">
      <Loaded from={steady}>
        {({ applied, wrong, approval, rules }) =>
          approval === null ? (
            <Empty title="No reviews yet">Each verdict counts for or against the rule that suggested the fix.</Empty>
          ) : (
            <>
              <div class="body">
                <Figures of={{ Applied: applied, Wrong: wrong, Approval: percent(approval) }} />
              </div>
              <ol class="items ruled">
                {rules.slice(0, SHOWN).map((rule) => (
                  <li key={rule.id}>
                    <Sentence text={rule.words} />
                    <small class="row">
                      <span class="meter" style={{ "--share": percent(rule.approval ?? 0) }} />
                      {numeral(rule.applied)} applied, {numeral(rule.wrong)} wrong
                    </small>
                  </li>
                ))}
              </ol>
              {rules.length > SHOWN && (
                <p class="footnote">And {counted(rules.length - SHOWN, "rule")} with fewer reviews.</p>
              )}
            </>
          )
        }
      </Loaded>
    </Card>
  );
}
