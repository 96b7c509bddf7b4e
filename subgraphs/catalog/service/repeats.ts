/** The positions of the keys that came earlier too. An undefined key repeats nothing. */
export function repeatedIndexes(keys: unknown[]): number[] {
  const seen = new Set<unknown>();
  return keys.flatMap((key, index) => {
    const isRepeat = key !== undefined && seen.has(key);
    seen.add(key);
    return isRepeat ? [index] : [];
  });
}
