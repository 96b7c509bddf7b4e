import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { addLine, mergeLines, subtractUnits } from "./lines.js";

function linesOf(quantities: Record<string, number>, cart = "saved") {
  return Object.entries(quantities).map(([variantId, quantity]) => ({
    id: `${cart}-${variantId}`,
    variantId,
    quantity,
  }));
}

function manyLines(count: number, cart: string) {
  const entries = Array.from({ length: count }, (_item, index) => [`${cart}${index}`, 1]);
  return linesOf(Object.fromEntries(entries), cart);
}

describe("adding", () => {
  it("fills a line to 9999 and no further", () => {
    const add = (quantity) =>
      addLine(linesOf({ a: 9000 }), { id: "new", variantId: "a", quantity });
    expect(add(999)).toEqual(linesOf({ a: 9999 }));
    expect(() => add(1000)).toThrow("quantity: The cart has 9000");
  });

  it("starts a 250th line but not a 251st, and still adds to those there are", () => {
    const full = addLine(manyLines(249, "v"), { id: "last", variantId: "a", quantity: 1 });
    expect(() => addLine(full, { id: "new", variantId: "b", quantity: 1 })).toThrow("variantId:");
    expect(addLine(full, { id: "new", variantId: "a", quantity: 1 }).at(-1).quantity).toBe(2);
  });
});

describe("merging", () => {
  it("keeps each variant once, at the larger of its quantities", () => {
    const cart = fc.dictionary(fc.constantFrom(..."abcdef"), fc.integer({ min: 1, max: 9999 }));
    const property = fc.property(cart, cart, (saved, guest) => {
      const merged = mergeLines(linesOf(saved), linesOf(guest, "guest"));
      const wanted = Object.keys({ ...saved, ...guest }).map((variantId) => [
        variantId,
        Math.max(saved[variantId] ?? 0, guest[variantId] ?? 0),
      ]);
      const got = merged.map(({ variantId, quantity }) => [variantId, quantity]);
      expect(got.toSorted()).toEqual(wanted.toSorted());
    });
    fc.assert(property, { seed: 1 });
  });

  it("gives nothing rather than drop a line", () => {
    expect(mergeLines(manyLines(200, "s"), manyLines(50, "g"))).toHaveLength(250);
    expect(mergeLines(manyLines(200, "s"), manyLines(51, "g"))).toBeUndefined();
  });
});

describe("subtracting", () => {
  it("leaves what was not bought, and never goes below nothing", () => {
    const bought = linesOf({ a: 2, b: 5, gone: 1 });
    expect(subtractUnits(linesOf({ a: 3, b: 1, c: 4 }), bought)).toEqual(linesOf({ a: 1, c: 4 }));
  });
});
