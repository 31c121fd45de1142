import type { ComponentChildren, VNode } from "preact";

export const Table = (props: {
  columns: readonly string[];
  rows: readonly (readonly ComponentChildren[])[];
}): VNode => (
  <div class="scroller">
    <table>
      <thead>
        <tr>
          {props.columns.map((column) => (
            <th key={column} scope="col">
              {column}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {props.rows.map((row, index) => (
          <tr key={index}>
            {row.map((cell, column) => (
              <td key={column}>{cell}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  </div>
);
