import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { ReportedPattern } from "../../explain/report.ts";
import { counted, numeral } from "../../formats/words.ts";
import type { Instances } from "../../worker/routes/explanations.ts";
import { read } from "../gateway/client.ts";
import { useLoading } from "../gateway/loading.ts";
import { Code } from "../parts/code.tsx";
import { Disclosure, Pager } from "../parts/controls.tsx";
import { Card } from "../parts/layout.tsx";
import { Empty, Loaded } from "../parts/states.tsx";
import { Fact, Sentence } from "../parts/terms.tsx";
import { useSession } from "../shell/session.tsx";

const PAGE = 10;

/** Only the patterns of a stored report can be looked up again in the sources. */
export function Pattern({ pattern, live }: { pattern: ReportedPattern; live: boolean }): VNode {
  const { sentence, facts, axioms, alternatives, sparql, examples, count } = pattern;
  return (
    <div class="stack">
      <Card title="Pattern">
        <div class="body stack">
          <Sentence text={sentence} />
          <div class="lines">
            <small>These facts</small>
            {facts.map((fact) => (
              <Fact key={fact.join(" ")} fact={fact} />
            ))}
          </div>
          <Lines title={axioms.length === 1 ? "contradict this axiom" : "contradict these axioms"} lines={axioms} />
          <div class="lines">
            {alternatives.length > 0 && (
              <Disclosure summary={counted(alternatives.length, "other explanation")}>
                <div class="stack">
                  {alternatives.map((other) => (
                    <Lines key={other.join()} title="They also contradict" lines={other} />
                  ))}
                </div>
              </Disclosure>
            )}
            <Disclosure summary="SPARQL for its instances">
              <Code text={sparql.trim()} />
            </Disclosure>
          </div>
        </div>
      </Card>
      {live ? (
        <LiveInstances pattern={pattern} />
      ) : (
        <Card title="Instances" count={count}>
          <Conflicts of={examples} />
          {examples.length < count && (
            <p class="footnote">These are {numeral(examples.length)} of them. The SPARQL above finds all.</p>
          )}
        </Card>
      )}
    </div>
  );
}

function LiveInstances({ pattern: { id, count, examples } }: { pattern: ReportedPattern }): VNode {
  const { access } = useSession();
  const [offset, setOffset] = useState(0);
  const page = useLoading(
    (signal) => read<Instances>(access, "explanations/instances", { pattern: id, offset, limit: PAGE }, signal),
    [offset],
  );
  // The sources may have more or fewer now than when the report was made.
  const seen = offset + (page.value?.instances.length ?? 0);
  const total = page.value?.next === null ? seen : Math.max(count, seen + 1);
  return (
    <Card title="Instances" tools={<Pager offset={offset} size={PAGE} total={total} onTurn={setOffset} />}>
      <Loaded from={page}>
        {({ instances }) =>
          instances.length > 0 ? <Conflicts of={instances} /> : <Empty title="The sources have no more of these" />
        }
      </Loaded>
      {page.failure && (
        <>
          <small class="caption">The report's own examples</small>
          <Conflicts of={examples} />
        </>
      )}
      {page.value && <p class="footnote">As the sources have them now. The report counted {numeral(count)}.</p>}
    </Card>
  );
}

const Conflicts = ({ of }: { of: ReportedPattern["examples"] }): VNode => (
  <ol class="items">
    {of.map((facts, index) => (
      <li key={index} class="tight">
        {facts.map((fact) => (
          <Fact key={fact.join(" ")} fact={fact} />
        ))}
      </li>
    ))}
  </ol>
);

const Lines = ({ title, lines }: { title: string; lines: readonly string[] }): VNode => (
  <div class="lines">
    <small>{title}</small>
    {lines.map((line) => (
      <code key={line}>{line}</code>
    ))}
  </div>
);
