import type { VNode } from "preact";
import { writeDlgpAtom } from "../../formats/dlgp/write.ts";
import { counted, numeral } from "../../formats/words.ts";
import type { Explanations } from "../../worker/routes/explanations.ts";
import { tripleOf } from "../gateway/terms.ts";
import { BarChart } from "../parts/bar-chart.tsx";
import { Disclosure, Pager } from "../parts/controls.tsx";
import { Card } from "../parts/layout.tsx";
import { Empty, Warnings } from "../parts/states.tsx";
import { useSession } from "../shell/session.tsx";
import { Pattern } from "./pattern.tsx";

export const PAGE = 50;
const AXIOMS_SHOWN = 8;

export function Report({ report }: { report: Explanations }): VNode {
  const { outline, parameters, link, go } = useSession();
  const { patterns, complete, reasons, warnings, pushed, facts, unusedAxioms } = report;
  const { entity, offset } = parameters;
  const open = patterns.find(({ id }) => id === parameters.pattern) ?? patterns[0];
  const linkOf = (pattern: string): string => link("explanations", { entity, offset, pattern });
  const bars = patterns.map((pattern) => ({
    label: pattern.facts.map((fact) => writeDlgpAtom(tripleOf(fact), outline.prefixes)).join(", "),
    count: pattern.count,
    link: linkOf(pattern.id),
  }));
  const pager = (
    <Pager
      offset={Number(offset) || 0}
      size={PAGE}
      total={report.patternCount}
      onTurn={(to) => go({ entity, offset: to })}
    />
  );
  const origin = pushed
    ? `Reported on ${new Date(pushed).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" })}`
    : "Explained just now";

  return (
    <>
      <Warnings
        of={[...(complete ? [] : ["This report is incomplete: there may be more conflicts.", ...reasons]), ...warnings]}
      />
      {open && !report.inconsistentOntology ? (
        <div class="columns">
          <div class="stack around">
            <Card title="Conflicts by pattern" tone="rejected" count={report.conflicts} tools={pager}>
              <BarChart bars={bars} open={linkOf(open.id)} />
              <p class="footnote">
                {origin}
                {facts !== null && `, from ${counted(facts, "fact")}`}.
              </p>
            </Card>
            <Axioms axioms={report.axioms} />
          </div>
          <Pattern key={open.id} pattern={open} live={pushed !== null} />
        </div>
      ) : (
        <NoPatterns report={report} origin={origin} />
      )}
      {unusedAxioms.length > 0 && (
        <Disclosure summary={`${counted(unusedAxioms.length, "axiom")} not used, or only in part`}>
          <ul class="evidence">
            {unusedAxioms.map(({ axiom, reason }) => (
              <li key={axiom}>
                <code>{axiom}</code>
                <small>{reason}</small>
              </li>
            ))}
          </ul>
        </Disclosure>
      )}
    </>
  );
}

function NoPatterns({ report, origin }: { report: Explanations; origin: string }): VNode {
  if (report.inconsistentOntology)
    return (
      <Card title="The ontology contradicts itself">
        <div class="body lines">
          {report.inconsistentOntology.map((axiom) => (
            <code key={axiom}>{axiom}</code>
          ))}
        </div>
        <p class="footnote">These axioms cannot all hold, whatever the data. Remove or correct one.</p>
      </Card>
    );
  if (report.consistent)
    return (
      <Empty icon="check" title="No contradictions">
        {origin}.
      </Empty>
    );
  return (
    <Empty title={report.consistent === null ? "None found, but some may be missing" : "No patterns on this page"} />
  );
}

const Axioms = ({ axioms }: Pick<Explanations, "axioms">): VNode => (
  <Card title="Axioms in the most conflicts">
    <ol class="items">
      {axioms.slice(0, AXIOMS_SHOWN).map(({ axiom, conflicts, resolves }) => (
        <li key={axiom} class="tight">
          <code>{axiom}</code>
          <small>
            In {counted(conflicts, "conflict")}. Without it, {numeral(resolves)} would go.
          </small>
        </li>
      ))}
    </ol>
    {axioms.length > AXIOMS_SHOWN && <p class="footnote">And {counted(axioms.length - AXIOMS_SHOWN, "more axiom")}.</p>}
  </Card>
);
