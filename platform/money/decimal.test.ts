import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { formatDecimal, parseDecimal } from "./decimal.js";

const seeded = { seed: 4217, numRuns: 500 };
const counts = fc.oneof(fc.bigInt(-1100n, 1100n), fc.bigInt(-(2n ** 63n), 2n ** 63n));

describe("a decimal", () => {
  it("reads back as it was written", () => {
    const property = fc.property(counts, fc.nat(6), (count, digits) => {
      const text = formatDecimal(count, digits);
      expect(text.split(".")[1]?.length ?? 0).toBe(digits);
      expect(parseDecimal(text, digits)).toBe(count);
    });
    fc.assert(property, seeded);
  });

  it("may have one digit too many only if that is a zero", () => {
    const property = fc.property(counts, fc.nat(6), (count, digits) => {
      const exact = count % 10n === 0n ? count / 10n : undefined;
      expect(parseDecimal(formatDecimal(count, digits + 1), digits)).toBe(exact);
    });
    fc.assert(property, seeded);
  });

  it.each(["", ".", "1.", ".5", "+1", "1e3", "0x10", "1,000", "1 000", "NaN", "١٢", "1\n"])(
    "is not %j",
    (text) => {
      expect(parseDecimal(text, 2)).toBeUndefined();
    },
  );
});
