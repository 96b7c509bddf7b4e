export type Random = ReturnType<typeof createRandom>;

/** The same seed gives the same draws on every machine. */
export function createRandom(seed: number) {
  let state = seed >>> 0;

  /** From 0 up to 1: a counter, with its bits mixed. */
  function fraction(): number {
    state = (state + 0x9e3779b9) >>> 0;
    const once = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
    return ((twice ^ (twice >>> 16)) >>> 0) / 2 ** 32;
  }

  function at<Item>(items: readonly Item[], index: number): Item {
    const item = items[Math.floor(index)];
    if (item === undefined) {
      throw new RangeError("Expected a list to draw from, but it is empty.");
    }
    return item;
  }

  return {
    chance: (share: number) => fraction() < share,
    /** Both ends are included. */
    between: (least: number, most: number) => least + Math.floor(fraction() * (most - least + 1)),
    pick: <Item>(items: readonly Item[]) => at(items, fraction() * items.length),
    /** As words are used: the nth item comes about 1/n as often as the first. */
    zipf: <Item>(items: readonly Item[]) => at(items, (items.length + 1) ** fraction() - 1),
  };
}
