import { digitsOf, type Money, moneyOf, parseAmount } from "../text/money.js";

export interface Problem {
  /** A control's name, or a path that starts with one, such as prices.0.amount. */
  path: string;
  message: string;
}

export type Entries = ReturnType<typeof readEntries>;

const largestInt = 2 ** 31 - 1;

/** Reads a form's controls by name. What cannot be read is noted in `problems`. */
export function readEntries(data: FormData) {
  const problems: Problem[] = [];

  function refuse(path: string, message: string): null {
    problems.push({ path, message });
    return null;
  }

  function verbatim(name: string): string {
    return String(data.get(name) ?? "");
  }

  function text(name: string): string {
    return verbatim(name).trim();
  }

  function optionalInteger(name: string): number | null {
    const typed = text(name);
    if (!typed) {
      return null;
    }
    if (!/^[-+]?\d+$/.test(typed)) {
      return refuse(name, "Write a whole number.");
    }
    return Math.abs(Number(typed)) > largestInt
      ? refuse(name, "This number is too large.")
      : Number(typed);
  }

  function integer(name: string): number {
    return (text(name) ? optionalInteger(name) : refuse(name, "Write a whole number.")) ?? 0;
  }

  function optionalPercent(name: string): string | null {
    const typed = text(name);
    const isPlain = typed === "" || /^\d+(\.\d+)?$/.test(typed);
    return isPlain ? typed || null : refuse(name, "Write a plain number, such as 7.25.");
  }

  function money(name: string): Money {
    const currency = text(`${name}.currency`).toUpperCase();
    const digits = digitsOf(currency);
    const minorUnits = parseAmount(text(`${name}.amount`), digits ?? 0);
    if (digits === undefined) {
      refuse(`${name}.currency`, "Use a code such as USD.");
    } else if (minorUnits === undefined) {
      const rule = digits === 0 ? "no decimals" : `at most ${digits} decimals`;
      const example = moneyOf(1250n, currency).amount;
      refuse(`${name}.amount`, `Write an amount such as ${example}: ${currency} has ${rule}.`);
    }
    return moneyOf(minorUnits ?? 0n, currency);
  }

  function rows<Row>(name: string, read: (rowName: string) => Row): Row[] {
    return data.getAll(`${name}[]`).map((_row, index) => read(`${name}.${index}`));
  }

  function list(name: string, separator: string): string[] {
    return text(name)
      .split(separator)
      .map((item) => item.trim())
      .filter(Boolean);
  }

  return {
    problems,
    refuse,
    verbatim,
    text,
    integer,
    optionalInteger,
    optionalPercent,
    money,
    rows,
    list,
    optionalText: (name: string) => text(name) || null,
    optionalMoney: (name: string) => (text(`${name}.amount`) ? money(name) : null),
    optionalMoment: (name: string) => (text(name) ? new Date(text(name)).toISOString() : null),
    prices: (name: string) => rows(name, money),
    isChecked: (name: string) => data.has(name),
    all: (name: string) => data.getAll(name).map(String),
  };
}
