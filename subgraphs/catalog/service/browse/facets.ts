import type { VariantOption } from "../product.js";
import { optionNamesOf } from "./filter.js";

export interface CountedValue {
  value: string;
  count: number;
}

export type CountedOption = CountedValue & { name: string };

export const mostValues = 100;
const mostOptions = 20;

/** Where each band of prices begins, in minor units: 0, 500, 1,000, 2,000, 5,000 and so on. */
export const priceSteps = [
  0n,
  ...Array.from({ length: 11 }, (_, power) => 10n ** BigInt(power)).flatMap((scale) =>
    [500n, 1000n, 2000n].map((step) => step * scale),
  ),
];

/** A selected value that finds nothing stays in the list, so that a shopper can take it off. */
export function withSelection(counted: CountedValue[], selected: string[]) {
  const missing = [...new Set(selected)]
    .filter((value) => !counted.some((entry) => entry.value === value))
    .map((value) => ({ value, count: 0 }));
  return [...counted, ...missing].map(({ value, count }) => ({
    value,
    count,
    selected: selected.includes(value),
  }));
}

/** An option is as common as the sum of its values' counts. */
export function optionFacetsOf(counted: CountedOption[], selected: VariantOption[]) {
  const selectedNames = optionNamesOf(selected);
  const byName = new Map<string, CountedOption[]>(selectedNames.map((name) => [name, []]));
  for (const option of counted) {
    byName.set(option.name, [...(byName.get(option.name) ?? []), option]);
  }
  const selectionOf = (name: string) =>
    selected.filter((option) => option.name === name).map(({ value }) => value);
  return [...byName]
    .map(([name, values]) => ({ name, values, weight: sumOf(values) }))
    .sort((a, b) => b.weight - a.weight || (a.name < b.name ? -1 : 1))
    .filter(({ name }, place) => place < mostOptions || selectedNames.includes(name))
    .map(({ name, values }) => ({ name, values: withSelection(values, selectionOf(name)) }));
}

function sumOf(values: CountedValue[]): number {
  return values.reduce((sum, { count }) => sum + count, 0);
}
