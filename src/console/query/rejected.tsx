import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { RejectedPage } from "../../corrections/live/best-fixes.ts";
import { counted } from "../../formats/words.ts";
import { type Parameters, read } from "../gateway/client.ts";
import { useLoading } from "../gateway/loading.ts";
import { termOf } from "../gateway/terms.ts";
import { Disclosure, Pager } from "../parts/controls.tsx";
import { Card } from "../parts/layout.tsx";
import { Empty, Loaded } from "../parts/states.tsx";
import { TermText } from "../parts/terms.tsx";
import { useSession } from "../shell/session.tsx";
import { Why } from "./reason.tsx";

const PAGE = 10;

type Rejection = RejectedPage["rejected"][number];

export function Rejected({ request }: { request: Parameters }): VNode {
  const { access } = useSession();
  const [offset, setOffset] = useState(0);
  const page = useLoading(
    (signal) => read<RejectedPage>(access, "rejected", { ...request, offset, limit: PAGE }, signal),
    [request, offset],
  );
  const total = page.latest?.total;
  return (
    <Card
      title="Rejected answers"
      tone="rejected"
      count={total}
      tools={<Pager offset={offset} size={PAGE} total={total ?? 0} onTurn={setOffset} />}
    >
      <Loaded from={page}>
        {({ rejected }) =>
          total === 0 ? (
            <Empty icon="check" title="Nothing was rejected">
              The constraints take no answer from this query.
            </Empty>
          ) : (
            <ol class="items">
              {rejected.map((rejection, index) => (
                <RejectedAnswer key={offset + index} {...rejection} />
              ))}
            </ol>
          )
        }
      </Loaded>
    </Card>
  );
}

function RejectedAnswer({ answer, reasons }: Rejection): VNode {
  const [first, ...others] = reasons.map((reason, index) => <Why key={index} reason={reason} />);
  return (
    <li>
      <div class="bindings">
        {Object.entries(answer).map(([name, term]) => (
          <span key={name}>
            <small>{name}</small> <TermText term={termOf(term)} />
          </span>
        ))}
        {Object.keys(answer).length === 0 && <b>Yes</b>}
      </div>
      {first}
      {others.length > 0 && <Disclosure summary={counted(others.length, "more reason")}>{others}</Disclosure>}
    </li>
  );
}
