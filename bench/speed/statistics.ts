export interface Spread {
  median: number;
  least: number;
  most: number;
}

/** By nearest rank, so it is always a value that was seen. */
export function percentile(values: readonly number[], percent: number): number {
  const rank = Math.max(1, Math.ceil((values.length * percent) / 100));
  return valueAt(Float64Array.from(values).sort(), rank - 1);
}

export function median(values: readonly number[]): number {
  const sorted = Float64Array.from(values).sort();
  const middle = (sorted.length - 1) / 2;
  return (valueAt(sorted, Math.floor(middle)) + valueAt(sorted, Math.ceil(middle))) / 2;
}

export function spreadOf(values: readonly number[]): Spread {
  return { median: median(values), least: Math.min(...values), most: Math.max(...values) };
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

function valueAt(sorted: Float64Array, index: number): number {
  const value = sorted[index];
  if (value === undefined) {
    throw new RangeError("Expected at least one sample, but there is none.");
  }
  return value;
}
