export type DecimalMark = "point" | "comma";

export interface NumberStyle {
  /** What the user said. Without it each number must speak for itself. */
  decimal?: DecimalMark;
  /** Whether 1.250 is an everyday way to write this kind of number, as it is for kilograms. */
  hasThreeDecimals: boolean;
}

/** A plain decimal such as "-1234.5", or why there is none. */
export type Reading = { decimal: string } | { problem: string };

const notANumber = { problem: "This is not a number." };

export function readNumber(text: string, style: NumberStyle): Reading {
  const [, sign = "", digits, exponent] =
    /^([+-]?)\s*([\d.,'’ ]{1,40}?)(?:e([+-]?\d{1,2}))?$/i.exec(text.replace("−", "-")) ?? [];
  if (digits === undefined || !/\d/.test(digits)) {
    return notANumber;
  }
  if (!style.decimal && !exponent && isAmbiguous(digits, style)) {
    return { problem: ambiguity(digits) };
  }
  const mark = style.decimal ?? evidentMark(digits);
  const [whole = "", fraction = "", ...rest] = digits.split(mark === "point" ? "." : ",");
  if (rest.length > 0 || /\D/.test(fraction) || !isWellGrouped(whole)) {
    const problem = `This is not a number with a decimal ${mark}, as --decimal says.`;
    return style.decimal ? { problem } : notANumber;
  }
  const decimal = shift(whole.replace(/\D/g, ""), fraction, Number(exponent ?? 0));
  return { decimal: sign === "-" ? `-${decimal}` : decimal };
}

function isAmbiguous(digits: string, { hasThreeDecimals }: NumberStyle): boolean {
  return /^[1-9]\d{0,2}[.,]\d{3}$/.test(digits) && !(hasThreeDecimals && digits.includes("."));
}

function ambiguity(digits: string): string {
  const grouped = digits.replace(/\D/, "");
  const fractional = digits.replace(",", ".");
  const [ifGrouped, ifNot] = digits.includes(",") ? ["point", "comma"] : ["comma", "point"];
  return (
    "This is ambiguous, as the mark may separate thousands or decimals. " +
    `Pass --decimal ${ifGrouped} if it is ${grouped}, or --decimal ${ifNot} if it is ${fractional}.`
  );
}

/** The last mark is the decimal one, unless it comes more than once. */
function evidentMark(digits: string): DecimalMark {
  const marks = digits.match(/[.,]/g) ?? ["."];
  const last = marks.at(-1);
  const isDecimal = marks.indexOf(last ?? "") === marks.length - 1;
  return (last === ".") === isDecimal ? "point" : "comma";
}

/** Groups of three, or India's groups of two before the last. */
function isWellGrouped(whole: string): boolean {
  return /^\d*$|^[1-9]\d{0,2}(\D)(?:\d{2,3}\1)*\d{3}$/.test(whole);
}

function shift(whole: string, fraction: string, places: number): string {
  const point = whole.length + places;
  const figures = "0".repeat(Math.max(0, -point)) + (whole + fraction).padEnd(point, "0");
  const before = figures.slice(0, Math.max(0, point)).replace(/^0+/, "") || "0";
  const after = figures.slice(Math.max(0, point));
  return after ? `${before}.${after}` : before;
}
