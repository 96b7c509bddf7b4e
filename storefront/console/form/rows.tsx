import { type ReactNode, useContext, useRef, useState } from "react";
import { flushSync } from "react-dom";
import { Button } from "../../design/button.js";
import { ProblemsContext } from "./form.js";

interface RowsProps<Row> {
  name: string;
  legend: string;
  /** What one row is, such as "price". */
  noun: string;
  hint?: string;
  /** An undefined row starts blank. */
  initial: (Row | undefined)[];
  children(rowName: string, row: Row | undefined): ReactNode;
}

/** A list of like fields that staff can lengthen and shorten. `Entries.rows` reads it. */
export function Rows<Row>({ name, legend, noun, hint, initial, children }: RowsProps<Row>) {
  const [rows, setRows] = useState(() => initial.map((row, key) => ({ row, key })));
  const nextKey = useRef(initial.length);
  const element = useRef<HTMLFieldSetElement>(null);
  const problems = useContext(ProblemsContext);

  function add(): void {
    nextKey.current += 1;
    flushSync(() => setRows([...rows, { row: undefined, key: nextKey.current }]));
    element.current?.querySelector<HTMLElement>(`[name^="${name}.${rows.length}."]`)?.focus();
  }

  function remove(key: number): void {
    setRows(rows.filter((row) => row.key !== key));
    // Problems are placed by position, and would now be beside the wrong rows.
    problems.clear();
    element.current?.focus();
  }

  return (
    <fieldset ref={element} className="rows" tabIndex={-1}>
      <legend>{legend}</legend>
      {hint && <p className="muted small">{hint}</p>}
      {rows.map(({ row, key }, index) => (
        <div key={key} className="rows-row">
          <input type="hidden" name={`${name}[]`} />
          {children(`${name}.${index}`, row)}
          <Button
            variant="quiet"
            size="small"
            aria-label={`Remove ${noun} ${index + 1}`}
            onClick={() => remove(key)}
          >
            Remove
          </Button>
        </div>
      ))}
      <Button size="small" onClick={add}>
        Add {noun}
      </Button>
    </fieldset>
  );
}
