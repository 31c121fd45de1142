import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import TRIP from "../../../examples/trip.dlgp";
import type { RepairMap } from "../../repairs/map/document.ts";
import { Editor } from "../editor/editor.tsx";
import { remarksOn } from "../editor/remarks.ts";
import { read } from "../gateway/client.ts";
import { useLoading } from "../gateway/loading.ts";
import { Choice, Examples } from "../parts/controls.tsx";
import { useDraft } from "../parts/draft.ts";
import { Icon } from "../parts/icon.tsx";
import { Heading } from "../parts/layout.tsx";
import { SEMANTICS } from "../parts/semantics.ts";
import { Empty, Loaded } from "../parts/states.tsx";
import { conjunctiveExamples, vocabularyOf } from "../query/examples.ts";
import { useSession } from "../shell/session.tsx";
import { Explorer } from "./explorer.tsx";

const DEFAULTS = { of: "query", query: "", constraints: "", entity: "", knowledge: "", semantics: "ar", clusters: "" };

const SUBJECTS = {
  query: "The query's answers",
  entity: "An entity",
  all: "The whole profile",
  knowledge: "A knowledge base",
};
const CLUSTERS = { ...Object.fromEntries([2, 3, 4, 5, 6, 8].map((count) => [count, String(count)])), "": "Automatic" };

export function RepairsView(): VNode {
  const { access, outline } = useSession();
  const examples = conjunctiveExamples(outline);
  const names = useMemo(() => vocabularyOf(outline), [outline]);
  const form = useDraft("repairs", DEFAULTS, { query: examples[0]?.query ?? "" });
  const { draft, edit, submit, run } = form;

  const { of, knowledge, entity, query, constraints, ...options } = form.request;
  const request =
    of === "knowledge"
      ? { ...options, knowledge }
      : {
          ...options,
          query,
          constraints,
          entity: of === "entity" ? entity : undefined,
          scope: of === "all" ? "all" : undefined,
        };
  // Without its subject, the gateway would map the whole profile.
  const ready = run !== "" && { query, entity, knowledge, all: true }[of ?? "query"] !== undefined;
  const map = useLoading(async (signal) => (ready ? read<RepairMap>(access, "repairs", request, signal) : null), [run]);

  const editor = (text: "query" | "knowledge" | "constraints", name: string) => ({
    text: draft[text],
    remarks: remarksOn(name, map.failure, map.value?.warnings),
    onText: (typed: string) => edit({ [text]: typed }),
    onSubmit: () => submit(),
  });
  const own = draft.of === "knowledge";

  return (
    <>
      <Heading title="Repairs" lead="Each repair is one way to settle every conflict.">
        <Examples
          of={[
            ...examples.map((each) => ({
              title: each.title,
              chosen: !own && each.query === draft.query,
              choose: () => submit({ query: each.query, of: own ? "query" : draft.of, knowledge: "" }),
            })),
            {
              title: "Three diaries",
              chosen: own && draft.knowledge === TRIP,
              choose: () => submit({ of: "knowledge", knowledge: TRIP }),
            },
          ]}
        />
      </Heading>
      <section class="card short" aria-label="Request">
        {own ? (
          <Editor key="knowledge" label="Knowledge base" language="rules" {...editor("knowledge", "knowledge base")} />
        ) : (
          <Editor key="query" label="Query" language="sparql" names={names} {...editor("query", "query")} />
        )}
        {!own && (constraints || draft.constraints) && (
          <div class="extra">
            <small>Constraints for this query only, in DLGP</small>
            <Editor label="Added constraints" language="rules" {...editor("constraints", "constraints")} />
          </div>
        )}
        <div class="toolbar">
          <Choice
            label="Conflicts of"
            options={SUBJECTS}
            value={draft.of}
            onChoose={(subject) => edit({ of: subject })}
          />
          {draft.of === "entity" && (
            <input
              type="text"
              aria-label="Entity"
              placeholder="An IRI or a prefixed name"
              spellcheck={false}
              value={draft.entity}
              onInput={(event) => edit({ entity: event.currentTarget.value.trim() })}
              onKeyDown={(event) => event.key === "Enter" && submit()}
            />
          )}
          <Choice
            label="Semantics"
            options={SEMANTICS}
            value={draft.semantics}
            onChoose={(semantics) => submit({ semantics })}
          />
          <Choice
            label="Clusters"
            options={CLUSTERS}
            value={draft.clusters}
            onChoose={(clusters) => submit({ clusters })}
          />
          <span class="actions last">
            <small role="status">{ready && form.edited && "Edited since this map"}</small>
            <button type="button" class="primary" aria-keyshortcuts="Control+Enter" onClick={() => submit()}>
              <Icon name="play" />
              Map
            </button>
          </span>
        </div>
      </section>
      {ready ? (
        <Loaded from={map}>{(value) => value && <Explorer map={value} request={request} />}</Loaded>
      ) : (
        <Empty icon="play" title="Map the repairs">
          Give a query, an entity or a knowledge base in DLGP, or choose an example. Then pick repairs on the map to see
          which answers hold in them.
        </Empty>
      )}
    </>
  );
}
