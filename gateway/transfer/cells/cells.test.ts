import fc from "fast-check";
import { expect, it } from "vitest";
import { createFindings } from "../findings.js";
import { guardCode, guardText, unguardCode, unguardText } from "./formula-guard.js";
import { joinList, splitList } from "./lists.js";
import { createValues } from "./values.js";

function price(value: string, { currency = "USD", ...options } = {}) {
  const findings = createFindings();
  const values = createValues({ findings, isSemicolonSeparated: false, ...options });
  const minorUnits = values.price({ row: 2, column: "Price", value, isNumber: false }, currency);
  findings.throwIfAnyError();
  return minorUnits;
}

it.each([
  ["12", {}, 1200n],
  [".5", {}, 50n],
  ["12,5", {}, 1250n],
  ["1.234.567", {}, 123_456_700n],
  ["1,23,456.00", {}, 12_345_600n],
  ["1’234.50", {}, 123_450n],
  ["１２．５", {}, 1250n],
  ["1.599e+01", {}, 1599n],
  ["US$ 5", {}, 500n],
  ["Fr. 12.-", { currency: "CHF" }, 1200n],
  ["1.234", { decimal: "comma" }, 123_400n],
  ["1.234", { currency: "KWD" }, 1234n],
  ["￥1,200", { currency: "JPY", decimal: "point" }, 1200n],
  ["", {}, undefined],
])("reads the price %s with %o", (text, options, minorUnits) => {
  expect(price(text, options)).toBe(minorUnits);
});

it.each([
  ["1,234", {}, "--decimal point if it is 1234"],
  ["1.000", {}, "--decimal comma if it is 1000"],
  ["1.234", { currency: "KWD", isSemicolonSeparated: true }, "--decimal"],
  ["12,50", { decimal: "point" }, "--decimal"],
  ["£5", {}, "--currency"],
  ["CA$5", {}, "--currency"],
  ["0.005", {}, "2 decimals"],
  ["-$5", {}, "from 0"],
  ["1e99", {}, "from 0"],
  ["1,2,3", {}, "not a number"],
  ["12 50", {}, "not a number"],
  ["about 5", {}, "not a number"],
  ["NaN", {}, "not a number"],
])("refuses the price %s with %o", (text, options, message) => {
  expect(() => price(text, options)).toThrow(message);
});

it("gives back any text that it has guarded or listed", () => {
  const text = fc.string({ unit: fc.constantFrom(..."'=-@ a0,\\"), minLength: 1 });
  const trimmed = text.map((each) => each.trim()).filter(Boolean);
  const property = fc.property(trimmed, fc.array(trimmed), (one, many) => {
    expect(guardText(one) + guardCode(one)).not.toMatch(/^[=@-]/);
    expect([unguardText(guardText(one)), unguardCode(guardCode(one))]).toEqual([one, one]);
    expect(splitList(joinList(many))).toEqual(many);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
