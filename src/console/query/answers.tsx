import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Content } from "../gateway/answer.ts";
import { Pager } from "../parts/controls.tsx";
import { Card } from "../parts/layout.tsx";
import { Empty } from "../parts/states.tsx";
import { Table } from "../parts/table.tsx";
import { TermText } from "../parts/terms.tsx";

const PAGE = 50;

export function Answers({ title, content }: { title: string; content: Content }): VNode {
  const [offset, setOffset] = useState(0);
  if (content.type === "boolean")
    return (
      <Card title={title} tone="valid">
        <p class="verdict">{content.value ? "Yes" : "No"}</p>
      </Card>
    );
  const { columns, rows } = content;
  return (
    <Card
      title={title}
      tone="valid"
      count={rows.length}
      tools={<Pager offset={offset} size={PAGE} total={rows.length} onTurn={setOffset} />}
    >
      {rows.length > 0 ? (
        <Table
          columns={columns}
          rows={rows
            .slice(offset, offset + PAGE)
            .map((row) => row.map((term, index) => term && <TermText key={index} term={term} />))}
        />
      ) : (
        <Empty title="No answers">Nothing matches the query, or all that does is rejected.</Empty>
      )}
    </Card>
  );
}
