import type { RawCell } from "./source.js";

export interface Cell {
  row: number;
  column: string;
  /** Trimmed. */
  value: string;
  isNumber: boolean;
}

export interface Columns {
  names: string[];
  indexes: ReadonlyMap<string, number>;
}

/** A row remembers which cells were taken, so that all the rest can be reported. */
export class Row {
  readonly #taken = new Set<number>();

  constructor(
    readonly number: number,
    private readonly cells: RawCell[],
    private readonly columns: Columns,
  ) {}

  /** Undefined where the file lacks the column, which is not the same as a blank. */
  peek(field: string): Cell | undefined {
    return this.#cellAt(this.columns.indexes.get(field) ?? -1);
  }

  take(field: string): Cell | undefined {
    const index = this.columns.indexes.get(field) ?? -1;
    this.#taken.add(index);
    return this.#cellAt(index);
  }

  /** Whether the cell is there, and not blank. */
  has(field: string): boolean {
    return !isBlank(this.cells[this.columns.indexes.get(field) ?? -1]);
  }

  takeAll(): void {
    for (const index of this.cells.keys()) {
      this.#taken.add(index);
    }
  }

  /** The cells that hold something and were not taken. */
  leftOver(): Cell[] {
    return [...this.cells.keys()]
      .filter((index) => !isBlank(this.cells[index]) && !this.#taken.has(index))
      .flatMap((index) => this.#cellAt(index) ?? []);
  }

  #cellAt(index: number): Cell | undefined {
    const raw = this.cells[index];
    if (raw === undefined) {
      return undefined;
    }
    return {
      row: this.number,
      column: this.columns.names[index] || `no. ${index + 1}`,
      value: String(raw).trim().normalize("NFC"),
      isNumber: typeof raw === "number",
    };
  }
}

export function isBlank(cell: RawCell | undefined): boolean {
  return cell === undefined || (typeof cell === "string" && cell.trim() === "");
}
