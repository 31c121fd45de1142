import type { VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { remarksOn } from "../editor/remarks.ts";
import { fetchAnswer } from "../gateway/answer.ts";
import type { Parameters } from "../gateway/client.ts";
import { useLoading } from "../gateway/loading.ts";
import { Tabs } from "../parts/controls.tsx";
import { Heading } from "../parts/layout.tsx";
import { Empty, Loaded, Warnings } from "../parts/states.tsx";
import { counted, numeral } from "../parts/words.ts";
import { useSession } from "../shell/session.ts";
import { Answers } from "./answers.tsx";
import { Snippets } from "./code.tsx";
import { examplesFor } from "./examples.ts";
import { type Draft, QueryForm } from "./form.tsx";
import { Plan } from "./plan.tsx";
import { Rejected } from "./rejected.tsx";

const PANELS = { answers: "Answers", plan: "Plan", code: "Code" };

/** Without the defaults, so that links and snippets are short. */
const requestOf = ({ query, constraints, semantics, strategy }: Draft): Parameters => ({
  query,
  constraints: constraints.trim() && constraints,
  semantics: semantics === "valid" ? undefined : semantics,
  strategy: strategy === "auto" ? undefined : strategy,
});

export function QueryView(): VNode {
  const { access, outline, parameters, go } = useSession();
  const examples = examplesFor(outline);
  const { query, constraints = "", semantics = "valid", strategy = "auto" } = parameters;
  const placed: Draft = { query: query ?? examples[0]?.query ?? "", constraints, semantics, strategy };
  const request = requestOf(placed);
  const [draft, setDraft] = useState(placed);
  const [panel, setPanel] = useState<keyof typeof PANELS>("answers");
  const [runs, setRuns] = useState(0);
  useLayoutEffect(() => setDraft(placed), [JSON.stringify(placed)]);

  const answer = useLoading(
    async (signal) => (query === undefined ? null : fetchAnswer(access, request, signal)),
    [query, request, runs],
  );
  const isPlaced = (other: Draft): boolean => JSON.stringify(requestOf(other)) === JSON.stringify(request);

  function run(change: Partial<Draft> = {}): void {
    const next = { ...draft, ...change };
    setDraft(next);
    if (query !== undefined && isPlaced(next)) setRuns(runs + 1);
    else go(requestOf(next));
  }

  return (
    <>
      <Heading
        title="Query"
        lead={`${counted(outline.sources, "source")}, checked against ${counted(outline.constraints, "constraint")}.`}
      >
        <section class="chips" aria-label="Examples">
          <small>Examples</small>
          {examples.map((example) => (
            <button
              type="button"
              key={example.query}
              aria-pressed={example.query === draft.query}
              onClick={() => run({ query: example.query })}
            >
              {example.title}
            </button>
          ))}
        </section>
      </Heading>
      <QueryForm
        draft={draft}
        remarksOn={(text) => [
          ...remarksOn(text, "error", [answer.failure?.message]),
          ...remarksOn(text, "warning", answer.value?.warnings ?? []),
        ]}
        onEdit={(change) => setDraft((old) => ({ ...old, ...change }))}
        onRun={run}
      />
      {query === undefined ? (
        <Empty icon="play" title="Run a query">
          Press <kbd>Ctrl</kbd> <kbd>Enter</kbd> or choose an example. You get the valid answers, and beside them the
          rejected ones with their reasons.
        </Empty>
      ) : (
        <>
          <div class="row">
            <Tabs label="Results" options={PANELS} value={panel} onChoose={setPanel} />
            <small class="last" role="status">
              {isPlaced(draft)
                ? answer.value && `Answered in ${numeral(Math.round(answer.value.milliseconds))} ms`
                : "Edited since this run"}
            </small>
          </div>
          <div class="stack" role="tabpanel" aria-label="Answers" hidden={panel !== "answers"}>
            <Loaded from={answer}>
              {(value) =>
                value && (
                  <>
                    <Warnings of={value.warnings} />
                    <div class="columns">
                      <Answers title={semantics === "valid" ? "Valid answers" : "Answers"} content={value.content} />
                      <Rejected request={request} />
                    </div>
                  </>
                )
              }
            </Loaded>
          </div>
          {panel !== "answers" && (
            <div role="tabpanel" aria-label={PANELS[panel]}>
              {panel === "plan" ? <Plan key={runs} request={request} /> : <Snippets request={request} />}
            </div>
          )}
        </>
      )}
    </>
  );
}
