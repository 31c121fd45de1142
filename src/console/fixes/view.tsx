import type { VNode } from "preact";
import { counted, numeral } from "../../formats/words.ts";
import { read } from "../gateway/client.ts";
import { useLoading } from "../gateway/loading.ts";
import { Choice, EntitySearch } from "../parts/controls.tsx";
import { Heading } from "../parts/layout.tsx";
import { Empty, ProfileWarnings } from "../parts/states.tsx";
import { useSession } from "../shell/session.tsx";
import { Approval } from "./approval.tsx";
import { type Fixes, PAGE, Review } from "./review.tsx";
import { useReviews } from "./reviews.ts";

export function FixesView(): VNode {
  const { access, parameters, go } = useSession();
  const { entity, constraint } = parameters;
  const offset = Number(parameters.offset) || 0;
  const request = { entity, constraint, offset: offset - (offset % PAGE), limit: PAGE };
  const page = useLoading((signal) => read<Fixes>(access, "fixes", request, signal), [request]);
  const reviews = useReviews();

  const rules = page.latest?.rules;
  const lead = rules
    ? `Suggested by ${counted(rules.count, "rule")}, mined from past corrections.`
    : rules === null
      ? "No mined rules are stored, so these are only the obvious edits."
      : "Edits that solve violations.";
  const broken = Object.entries(page.latest?.byConstraint ?? {}).filter(([, count]) => count > 0);
  const options = {
    "": "All",
    ...Object.fromEntries(
      constraint ? [[constraint, constraint]] : broken.map(([id, count]) => [id, `${id} (${numeral(count)})`]),
    ),
  };

  return (
    <>
      <Heading title="Fixes" lead={lead}>
        <Choice
          label="Constraint"
          options={options}
          value={constraint ?? ""}
          onChoose={(id) => go({ entity, constraint: id })}
        />
        <EntitySearch value={entity} onSearch={(text) => go({ entity: text, constraint })} />
      </Heading>
      <ProfileWarnings of={page.latest?.warnings ?? []} />
      <div class="columns wide-first">
        {page.value?.violations === 0 ? (
          <div class="card">
            <Empty icon="check" title="Nothing to fix">
              There is no violation{constraint && ` of ${constraint}`}
              {entity && ` about ${entity}`}.
            </Empty>
          </div>
        ) : (
          <Review
            page={page}
            offset={offset}
            reviews={reviews}
            onMove={(to) => go({ entity, constraint, offset: to })}
          />
        )}
        <Approval summary={reviews.summary} />
      </div>
    </>
  );
}
