import type { ReactNode } from "react";
import { Empty } from "../../design/states.js";

export interface Column<Row> {
  heading: string;
  cell(row: Row): ReactNode;
  kind?: "number" | "actions";
}

export interface TableProps<Row> {
  label: string;
  rows: Row[];
  keyOf(row: Row): string;
  /** The first names the row. One that is false is left out. */
  columns: (Column<Row> | false)[];
  /** Said when there are no rows. */
  empty?: string;
}

/** On a narrow screen each row becomes a card, with the headings beside the values. */
export function Table<Row>({ label, rows, keyOf, columns, empty }: TableProps<Row>) {
  const shown = columns.filter((column) => column !== false);
  if (rows.length === 0) {
    return <Empty title={empty ?? "Nothing here yet"} />;
  }
  return (
    <table className="table" aria-label={label}>
      <thead>
        <tr>
          {shown.map(({ heading, kind }) => (
            <th key={heading} scope="col" data-kind={kind}>
              <span className={kind === "actions" ? "visually-hidden" : undefined}>{heading}</span>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr key={keyOf(row)}>
            {shown.map(({ heading, kind, cell }, index) =>
              index === 0 ? (
                <th key={heading} scope="row">
                  {cell(row)}
                </th>
              ) : (
                <td key={heading} data-heading={heading} data-kind={kind}>
                  {cell(row)}
                </td>
              ),
            )}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
