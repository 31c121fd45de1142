import type { VNode } from "preact";
import type * as z from "zod";
import type { reportSchema } from "../../formats/violations/json.ts";
import { counted } from "../../formats/words.ts";
import { read } from "../gateway/client.ts";
import { useLoading } from "../gateway/loading.ts";
import { BarChart } from "../parts/bar-chart.tsx";
import { EntitySearch, Pager } from "../parts/controls.tsx";
import { Evidence } from "../parts/evidence.tsx";
import { Card, Heading } from "../parts/layout.tsx";
import { Empty, Loaded, ProfileWarnings } from "../parts/states.tsx";
import { Sentence } from "../parts/terms.tsx";
import { useSession } from "../shell/session.tsx";

const PAGE = 10;

type Report = z.infer<typeof reportSchema>;

export function ViolationsView(): VNode {
  const { access, parameters, go } = useSession();
  const { entity } = parameters;
  const counts = useLoading((signal) => read<Report>(access, "violations", { entity, limit: 0 }, signal), [entity]);
  return (
    <>
      <Heading title="Violations" lead="Where the sources break the profile's constraints.">
        <EntitySearch value={entity} onSearch={(text) => go({ entity: text })} />
      </Heading>
      <Loaded from={counts}>{(report) => <Overview report={report} />}</Loaded>
    </>
  );
}

function Overview({ report }: { report: Report }): VNode {
  const { parameters, link } = useSession();
  const { entity } = parameters;
  const tallies = Object.entries(report.byConstraint).sort(([, a], [, b]) => b - a);
  const broken = tallies.filter(([, count]) => count > 0);
  const open = parameters.constraint ?? broken[0]?.[0];
  const linkOf = (constraint: string): string => link("violations", { entity, constraint });
  return (
    <>
      <ProfileWarnings of={report.warnings} />
      {open === undefined ? (
        <Empty icon="check" title="No violations">
          {tallies.length === 0
            ? "This profile has no constraints."
            : `${entity ? `The facts about ${entity}` : "The sources"} meet every constraint.`}
        </Empty>
      ) : (
        <div class="columns">
          <Card title="By constraint" tone="rejected" count={report.violations}>
            <BarChart
              bars={broken.map(([label, count]) => ({ label, count, link: linkOf(label) }))}
              open={linkOf(open)}
            />
            <p class="footnote">
              {broken.length} of {counted(tallies.length, "constraint")} {broken.length === 1 ? "is" : "are"} broken.
              {report.advisory > 0 &&
                ` ${counted(report.advisory, "violation is", "violations are")} advisory, and drop no fact.`}
            </p>
          </Card>
          <Instances key={open} constraint={open} />
        </div>
      )}
    </>
  );
}

function Instances({ constraint }: { constraint: string }): VNode {
  const { access, parameters, go, link } = useSession();
  const selection = { entity: parameters.entity, constraint };
  const offset = Number(parameters.offset) || 0;
  const page = useLoading(
    (signal) => read<Report>(access, "violations", { ...selection, offset, limit: PAGE }, signal),
    [selection, offset],
  );
  const total = page.latest?.violations;
  const tools = (
    <>
      <Pager offset={offset} size={PAGE} total={total ?? 0} onTurn={(to) => go({ ...selection, offset: to })} />
      <a class="button small" href={link("fixes", selection)}>
        Review fixes
      </a>
    </>
  );
  return (
    <Card title={constraint} count={total} tools={tools}>
      <Loaded from={page}>
        {({ instances }) =>
          instances.length === 0 ? (
            <Empty title="No violations here" />
          ) : (
            <ol class="items">
              {instances.map(({ sentence, severity, facts, supports }, index) => (
                <li key={offset + index}>
                  {severity !== "violation" && <span class="tag">{severity}</span>}
                  <Sentence text={sentence} />
                  <Evidence facts={facts} supports={supports} />
                </li>
              ))}
            </ol>
          )
        }
      </Loaded>
    </Card>
  );
}
