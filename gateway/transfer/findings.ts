/** Rows count as a spreadsheet shows them: a cell of many lines is still one row. */
export interface Place {
  row?: number;
  column?: string;
  value?: string;
}

export interface Problem extends Place {
  message: string;
}

const mostProblemsKept = 1000;
const rowsShown = 5;

/** A file that cannot be imported. `count` is above the list's length when it has been cut. */
export class FileError extends Error {
  override readonly name = "FileError";

  constructor(
    readonly problems: Problem[],
    readonly count = problems.length,
  ) {
    super(problems.map(describeProblem).join("\n"));
  }
}

export function fileError(message: string, place: Place = {}): FileError {
  return new FileError([{ ...place, message }]);
}

export type Findings = ReturnType<typeof createFindings>;

/** Collects what is wrong with a file, and what will not be imported from it. */
export function createFindings() {
  const problems: Problem[] = [];
  let problemCount = 0;
  const warnings = new Map<string, { count: number; rows: number[] }>();

  return {
    error({ row, column, value }: Place, message: string): undefined {
      problemCount += 1;
      if (problems.length < mostProblemsKept) {
        problems.push({ row, column, value, message });
      }
    },
    /** Warnings with the same message are counted as one. */
    warn({ row }: Place, message: string, count = 1): undefined {
      const warning = warnings.get(message) ?? { count: 0, rows: [] };
      warning.count += count;
      if (row !== undefined && warning.rows.length <= rowsShown && !warning.rows.includes(row)) {
        warning.rows.push(row);
      }
      warnings.set(message, warning);
    },
    warnings(): string[] {
      return [...warnings].map(([message, { count, rows }]) => `${message}: ${count}${at(rows)}`);
    },
    throwIfAnyError(): void {
      if (problemCount > 0) {
        const inOrder = problems.toSorted((left, right) => (left.row ?? 0) - (right.row ?? 0));
        throw new FileError(inOrder, problemCount);
      }
    },
  };
}

export function describeProblem({ row, column, value, message }: Problem): string {
  const place = [
    ...(row === undefined ? [] : [`Row ${row}`]),
    ...(column === undefined ? [] : [`column ${quoted(column)}`]),
    ...(value === undefined ? [] : [`value ${quoted(value)}`]),
  ];
  return place.length > 0 ? `${place.join(", ")}: ${message}` : message;
}

/** Short, and with control characters escaped, so that a file cannot steer a terminal. */
export function quoted(text: string): string {
  const shown = text.length > 80 ? `${text.slice(0, 80).toWellFormed()}…` : text;
  return JSON.stringify(shown).replace(/\p{Cc}/gu, "\ufffd");
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

function at(rows: number[]): string {
  if (rows.length === 0) {
    return "";
  }
  const shown = rows.slice(0, rowsShown).toSorted((left, right) => left - right);
  const more = rows.length > rowsShown ? " and more" : "";
  return ` (${rows.length === 1 ? "row" : "rows"} ${shown.join(", ")}${more})`;
}
