import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { counted, numeral } from "../../formats/words.ts";
import { remarksOn } from "../editor/remarks.ts";
import { type Answer, fetchAnswer } from "../gateway/answer.ts";
import type { Parameters } from "../gateway/client.ts";
import { useLoading } from "../gateway/loading.ts";
import { Examples, Tabs } from "../parts/controls.tsx";
import { useDraft } from "../parts/draft.ts";
import { Card, Heading } from "../parts/layout.tsx";
import { Empty, Loaded, Warnings } from "../parts/states.tsx";
import { useSession, WithPrefixes } from "../shell/session.tsx";
import { Answers } from "./answers.tsx";
import { Snippets } from "./code.tsx";
import { queryExamples } from "./examples.ts";
import { DEFAULTS, QueryForm } from "./form.tsx";
import { Plan } from "./plan.tsx";
import { Rejected } from "./rejected.tsx";

const PANELS = { answers: "Answers", plan: "Plan", code: "Code" };
/** At the start of a line, and so not in a comment. */
const DECLARATION = /^[ \t]*PREFIX\s+([\w.-]*):\s*<([a-z][^<>\s]*:[^<>\s]*)>/gim;

export function QueryView(): VNode {
  const { access, outline } = useSession();
  const examples = queryExamples(outline);
  const form = useDraft("query", DEFAULTS, { query: examples[0]?.query ?? "" });
  const { draft, request, run } = form;
  const [panel, setPanel] = useState<keyof typeof PANELS>("answers");
  const answer = useLoading(async (signal) => (run ? fetchAnswer(access, request, signal) : null), [run]);
  const status = form.edited
    ? "Edited since this run"
    : answer.value && `Answered in ${numeral(Math.round(answer.value.milliseconds))} ms`;

  return (
    <>
      <Heading
        title="Query"
        lead={`${counted(outline.sources, "source")}, checked against ${counted(outline.constraints, "constraint")}.`}
      >
        <Examples
          of={examples.map(({ title, query }) => ({
            title,
            chosen: query === draft.query,
            choose: () => form.submit({ query }),
          }))}
        />
      </Heading>
      <QueryForm form={form} remarksOn={(text) => remarksOn(text, answer.failure, answer.value?.warnings)} />
      {run ? (
        <>
          <div class="row">
            <Tabs label="Results" options={PANELS} value={panel} onChoose={setPanel} />
            <small class="last" role="status">
              {status}
            </small>
          </div>
          <div class="stack" role="tabpanel" aria-label="Answers" hidden={panel !== "answers"}>
            <Loaded from={answer}>{(value) => value && <SideBySide answer={value} request={request} />}</Loaded>
          </div>
          {panel !== "answers" && (
            <div role="tabpanel" aria-label={PANELS[panel]}>
              {panel === "plan" ? <Plan key={run} request={request} /> : <Snippets request={request} />}
            </div>
          )}
        </>
      ) : (
        <Empty icon="play" title="Run a query">
          Choose an example, or write your own and press <kbd>Ctrl</kbd> <kbd>Enter</kbd>. You get the valid answers,
          and beside them the rejected ones with their reasons.
        </Empty>
      )}
    </>
  );
}

function SideBySide({ answer, request }: { answer: Answer; request: Parameters }): VNode {
  const { link } = useSession();
  const { query, constraints, semantics } = request;
  const declared = [...String(query).matchAll(DECLARATION)].map(([, prefix, namespace]) => [prefix, namespace]);
  return (
    <>
      <Warnings of={answer.warnings} />
      <div class="columns">
        <WithPrefixes prefixes={Object.fromEntries(declared)}>
          <Answers title={semantics ? "Answers" : "Valid answers"} content={answer.content} />
        </WithPrefixes>
        {semantics ? (
          <Card title="Contested answers">
            <Empty title="They depend on the repair">
              Under this semantics, an answer is weighed against the ways to settle its conflicts. The map shows which
              answers hold where.
              <span class="actions">
                <a class="button" href={link("repairs", { query, constraints, semantics })}>
                  Map the repairs
                </a>
              </span>
            </Empty>
          </Card>
        ) : (
          <Rejected request={request} />
        )}
      </div>
    </>
  );
}
