import type { VNode } from "preact";
import type { Table } from "../gateway/answer.ts";
import { TermText } from "./terms.tsx";

export const TermTable = ({ columns, rows }: Table): VNode => (
  <div class="scroller">
    <table>
      <thead>
        <tr>
          {columns.map((column) => (
            <th key={column} scope="col">
              {column}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row, index) => (
          <tr key={index}>
            {row.map((term, column) => (
              <td key={column}>{term && <TermText term={term} />}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  </div>
);
