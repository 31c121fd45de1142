import type { VNode } from "preact";
import type { RejectedPage } from "../../corrections/live/best-fixes.ts";
import { writeDlgpAtom } from "../../formats/dlgp/write.ts";
import { Edit, standingOf } from "../fixes/edit.tsx";
import { tripleOf } from "../gateway/terms.ts";
import { Evidence } from "../parts/evidence.tsx";
import { Sentence } from "../parts/terms.tsx";
import { useSession } from "../shell/session.tsx";

type Reason = RejectedPage["rejected"][number]["reasons"][number];
type Cause = Reason["because"][number];

const chainOf = (cause: Cause): Cause[] => [cause, ...cause.because.slice(0, 1).flatMap(chainOf)];

/** The sentence opens each link of its chain with the fact and the constraint. Here the constraint becomes a tag. */
function linksOf(reason: Reason, prefixes: Record<string, string>): { constraint?: string; text: string }[] {
  const links: { constraint?: string; text: string }[] = [];
  let last: (typeof links)[number] = { text: reason.sentence };
  for (const [index, { fact, constraint }] of chainOf(reason).entries()) {
    const opening = `${writeDlgpAtom(tripleOf(fact), prefixes)} is dropped${index > 0 ? " too," : ""} by ${constraint}: `;
    const at = last.text.indexOf(opening);
    if (at < 0) continue;
    if (at > 0) links.push({ ...last, text: last.text.slice(0, at) });
    last = { constraint, text: last.text.slice(at + opening.length) };
  }
  return [...links, last];
}

export function Why({ reason }: { reason: Reason }): VNode {
  const { outline } = useSession();
  const { fix, note, facts, supports } = reason;
  return (
    <div class="reason">
      {linksOf(reason, outline.prefixes).map(({ constraint, text }, index) => (
        <Sentence key={index} text={text} tag={constraint} />
      ))}
      <div class="fix">
        <small>Fix</small>
        <div class="row">
          {fix && <Edit fix={fix} />}
          <small title={fix?.rule.words}>{fix ? standingOf(fix) : note}</small>
        </div>
      </div>
      <Evidence facts={facts} supports={supports} />
    </div>
  );
}
