import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type * as z from "zod";
import type { fixesSchema } from "../../corrections/live/document.ts";
import { numeral } from "../../formats/words.ts";
import { type Loading, useAction } from "../gateway/loading.ts";
import { Evidence } from "../parts/evidence.tsx";
import { Icon } from "../parts/icon.tsx";
import { Card } from "../parts/layout.tsx";
import { Empty, Failed, Loaded, Warnings } from "../parts/states.tsx";
import { Sentence } from "../parts/terms.tsx";
import { useSession } from "../shell/session.tsx";
import type { Fix } from "./edit.tsx";
import { downloadPatch } from "./patch.ts";
import type { Reviews, Verdict } from "./reviews.ts";
import { Suggestions } from "./suggestions.tsx";

export const PAGE = 20;

export type Fixes = z.infer<typeof fixesSchema>;
type Violation = Fixes["instances"][number];

interface ReviewProps {
  readonly page: Loading<Fixes>;
  /** Of the violation under review, among all. */
  readonly offset: number;
  readonly reviews: Reviews;
  onMove(offset: number): void;
}

export function Review({ page, offset, reviews, onMove }: ReviewProps): VNode {
  const { chooseProfile } = useSession();
  const { failure, busy, perform } = useAction();
  const [choice, setChoice] = useState<Fix>();
  const [deleted] = useState(new Set<string>());
  const [news, setNews] = useState("");
  const total = page.latest?.violations ?? 0;
  const at = (place: number): Violation | undefined => page.value?.instances[place - offset + (offset % PAGE)];
  const fixes = at(offset)?.fixes ?? [];
  const firstOpen = (): Fix | undefined => fixes.find((each) => reviews.verdictOn(each) !== "wrong");
  const fix = fixes.find((each) => each === choice) ?? firstOpen() ?? fixes[0];

  /** Two e-mail addresses are two violations, and to apply a fix to each could delete both. */
  const isSolved = ({ supports, fixes: own }: Violation): boolean =>
    own.some((each) => reviews.verdictOn(each) === "applied") ||
    (supports.length > 0 && supports.every((facts) => facts.some((fact) => deleted.has(fact.join(" ")))));

  function judge(verdict: Verdict): void {
    if (!fix) return;
    perform(async () => {
      setNews("");
      if (verdict === "applied") downloadPatch(fix);
      await reviews.record(fix, verdict);
      if (fix.delete) deleted[verdict === "applied" ? "add" : "delete"](fix.delete.join(" "));
      setNews(
        verdict === "applied" ? "The patch is downloaded." : reviews.locked ? "Passed over." : "Marked as wrong.",
      );
      setChoice(undefined);
      if (verdict === "wrong" && firstOpen()) return;
      let next = offset + 1;
      while (at(next) && isSolved(at(next) as Violation)) next++;
      onMove(next);
    });
  }

  /** The second half of a double click would judge the next fix, unseen. */
  const clicked = (verdict: Verdict) => (event: MouseEvent) => event.detail < 2 && judge(verdict);

  function move(to: number): void {
    if (busy || to < 0 || to > Math.max(total, offset)) return;
    setNews("");
    onMove(Math.min(to, total));
  }

  function press(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey || event.repeat) return;
    const shortcuts: Record<string, () => void> = {
      a: () => judge("applied"),
      w: () => judge("wrong"),
      n: () => move(offset + 1),
      p: () => move(offset - 1),
    };
    shortcuts[event.key]?.();
  }

  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: these are shortcuts for the buttons inside
    <div onKeyDown={press}>
      <Card
        title={offset < total ? `Violation ${numeral(offset + 1)} of ${numeral(total)}` : "Review"}
        tools={at(offset) && <span class="tag chaff">{at(offset)?.constraint}</span>}
      >
        <Loaded from={page}>
          {() => {
            const violation = at(offset);
            if (!violation)
              return (
                <Empty icon="check" title="That was the last one">
                  Violations stay listed until their patches reach the sources.
                </Empty>
              );
            return (
              <div class="body stack">
                <Sentence text={violation.sentence} />
                <Evidence facts={violation.facts} supports={violation.supports} />
                <Warnings
                  of={
                    isSolved(violation)
                      ? ["A fix that was applied solves this violation, once its patch reaches the source."]
                      : []
                  }
                />
                {fix ? (
                  <Suggestions fixes={fixes} chosen={fix} verdictOn={reviews.verdictOn} onChoose={setChoice} />
                ) : (
                  <Empty title="No fix to suggest">{violation.note}</Empty>
                )}
              </div>
            );
          }}
        </Loaded>
        <Failed failure={failure} />
        <div class="toolbar verdicts">
          <button type="button" class="primary" aria-keyshortcuts="a" aria-disabled={!fix} onClick={clicked("applied")}>
            <Icon name="download" /> Apply
          </button>
          <button type="button" aria-keyshortcuts="w" aria-disabled={!fix} onClick={clicked("wrong")}>
            <Icon name="cross" /> Wrong
          </button>
          <small role="status">{news}</small>
          <span class="actions last">
            <button
              type="button"
              aria-label="Previous"
              aria-keyshortcuts="p"
              aria-disabled={offset === 0}
              onClick={() => move(offset - 1)}
            >
              <Icon name="left" />
            </button>
            <button
              type="button"
              aria-keyshortcuts="n"
              aria-disabled={offset >= total}
              onClick={() => move(offset + 1)}
            >
              Next <Icon name="right" />
            </button>
          </span>
        </div>
        <p class="footnote row">
          Apply downloads the edit as an RDF Patch. Winnow never writes to a source.
          {reviews.locked && reviews.summary.latest && (
            <button type="button" class="quiet small" onClick={chooseProfile}>
              Enter a token, or verdicts are not saved
            </button>
          )}
        </p>
      </Card>
    </div>
  );
}
