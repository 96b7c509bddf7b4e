import { useState } from "react";
import { Button } from "../../design/button.js";
import { type Column, Table } from "../layout/table.js";

interface ExceptionsProps<Row> {
  label: string;
  rows: Row[];
  keyOf(row: Row): string;
  columns: Column<Row>[];
  isException(row: Row): boolean;
  /** Said when no row is an exception. */
  allWell: string;
  /** Said when there are no rows at all. */
  none: string;
}

/** A table of the rows that need a look. The others are one press away. */
export function Exceptions<Row>(props: ExceptionsProps<Row>) {
  const { rows, isException, allWell, none, ...table } = props;
  const [showsAll, setShowsAll] = useState(false);
  const shown = showsAll ? rows : rows.filter(isException);
  if (rows.length === 0) {
    return <p className="muted">{none}</p>;
  }
  return (
    <>
      {shown.length > 0 ? <Table {...table} rows={shown} /> : <p className="muted">{allWell}</p>}
      <div>
        <Button size="small" aria-expanded={showsAll} onClick={() => setShowsAll(!showsAll)}>
          {showsAll ? "Show fewer" : `Show all ${table.label.toLowerCase()}`}
        </Button>
      </div>
    </>
  );
}
