import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import { counted } from "../../formats/words.ts";
import type { Answer, Answered, RepairMap } from "../../repairs/map/document.ts";
import { type Parameters, read } from "../gateway/client.ts";
import { Failure } from "../gateway/failure.ts";
import { useLoading } from "../gateway/loading.ts";
import { Pager } from "../parts/controls.tsx";
import { Card } from "../parts/layout.tsx";
import { Empty, Loaded } from "../parts/states.tsx";
import { Table } from "../parts/table.tsx";
import { breakable } from "../parts/terms.tsx";
import { useSession } from "../shell/session.tsx";

const PAGE = 10;

interface PickedProps {
  readonly map: RepairMap;
  readonly request: Parameters;
  readonly picked: readonly number[];
  /** Set if the picked repairs are exactly those of a cluster. */
  readonly cluster: number | undefined;
}

export function PickedAnswers({ map, request, picked, cluster }: PickedProps): VNode {
  const { access } = useSession();
  const answers = useLoading(
    async (signal) => {
      if (picked.length === 0 || map.queries.length === 0) return map.queries.map(({ all }) => all);
      if (cluster !== undefined) return map.queries.map(({ clusters }) => clusters[cluster] as Answer);
      const again = await read<RepairMap>(access, "repairs", { ...request, pick: picked.join(",") }, signal);
      // Repairs are picked by their places, which mean nothing on another map.
      if (JSON.stringify(again.repairs) !== JSON.stringify(map.repairs))
        throw new Failure(
          "The map is out of date",
          "The sources have changed since it was drawn. Map the repairs again.",
          { status: 409 },
        );
      return again.queries.map((query) => query.picked as Answer);
    },
    [picked],
  );
  const scope =
    picked.length === 0
      ? "all repairs"
      : cluster !== undefined
        ? `cluster ${cluster + 1}`
        : picked.length === 1
          ? `repair ${picked[0]}`
          : `${picked.length} picked repairs`;
  return (
    <div aria-live="polite">
      <Card
        title={`Answers in ${scope}`}
        tools={<span class="tag">{map.semantics === "brave" ? "Brave" : map.semantics.toUpperCase()}</span>}
      >
        {map.queries.length === 0 ? (
          <Empty title="No query">Give one above, and it is answered on the repairs that you pick.</Empty>
        ) : (
          <Loaded from={answers}>
            {(values) =>
              map.queries.map((query, index) => (
                <OneAnswer
                  key={`${index} ${picked}`}
                  query={query}
                  answer={values[index] as Answer}
                  named={request.knowledge !== undefined}
                />
              ))
            }
          </Loaded>
        )}
        {map.sampled && cluster !== undefined && map.queries.length > 0 && (
          <p class="footnote">Over the cluster's sampled repairs only.</p>
        )}
      </Card>
    </div>
  );
}

function OneAnswer({ query, answer, named }: { query: Answered; answer: Answer; named: boolean }): VNode {
  const [offset, setOffset] = useState(0);
  const everywhere = new Set(Array.isArray(query.all) ? query.all.map((row) => JSON.stringify(row)) : []);
  const isOwn = (row: readonly string[]): boolean => !everywhere.has(JSON.stringify(row));
  // What sets these repairs apart comes first.
  const rows = typeof answer === "boolean" ? [] : [...answer.filter(isOwn), ...answer.filter((row) => !isOwn(row))];
  const cells = (row: readonly string[]): ComponentChildren[] => [
    ...row.map((term, index) => <code key={index}>{breakable(term)}</code>),
    isOwn(row) && <span class="tag good">contested</span>,
  ];
  return (
    <div class="answered">
      {named && <code class="caption">{query.query}</code>}
      {typeof answer === "boolean" ? (
        <p class="verdict">{answer ? "Yes" : "No"}</p>
      ) : (
        <>
          {rows.length > 0 && (
            <Table columns={[...query.variables, ""]} rows={rows.slice(offset, offset + PAGE).map(cells)} />
          )}
          <div class="footnote row">
            {rows.length > 0 ? counted(rows.length, "answer") : "No answers"}
            <span class="last">
              <Pager offset={offset} size={PAGE} total={rows.length} onTurn={setOffset} />
            </span>
          </div>
        </>
      )}
    </div>
  );
}
