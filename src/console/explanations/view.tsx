import type { VNode } from "preact";
import type { Explanations } from "../../worker/routes/explanations.ts";
import { beside, read } from "../gateway/client.ts";
import { useLoading } from "../gateway/loading.ts";
import { Code } from "../parts/code.tsx";
import { EntitySearch } from "../parts/controls.tsx";
import { Heading } from "../parts/layout.tsx";
import { Empty, Loaded } from "../parts/states.tsx";
import { useSession, WithPrefixes } from "../shell/session.tsx";
import { PAGE, Report } from "./report.tsx";

export function ExplanationsView(): VNode {
  const { access, outline, parameters, go, profileChanged } = useSession();
  const { entity, offset } = parameters;
  const exists = entity !== undefined || outline.explained;
  const request = { entity, offset, limit: PAGE };
  const report = useLoading(
    async (signal) => (exists ? read<Explanations>(access, "explanations", request, signal) : null),
    [request],
  );
  return (
    <>
      <Heading title="Explanations" lead="The few patterns behind the data's contradictions with its ontology.">
        <EntitySearch value={entity} onSearch={(text) => go({ entity: text })} />
      </Heading>
      {exists ? (
        <Loaded from={report}>
          {(value) =>
            value && (
              <WithPrefixes prefixes={value.prefixes}>
                <Report report={value} />
              </WithPrefixes>
            )
          }
        </Loaded>
      ) : (
        <div class="narrow stack">
          <Empty title="No report on the whole graph yet">
            If the profile has an ontology, search for an entity to explain it now. For the whole graph, run this with
            the owner's token in WINNOW_TOKEN, and look again.
          </Empty>
          <Code
            text={`winnow explain SOURCE --ontology FILE --push ${access.profile} --gateway ${beside(".").slice(0, -1)}`}
          />
          <button type="button" onClick={profileChanged}>
            Look again
          </button>
        </div>
      )}
    </>
  );
}
