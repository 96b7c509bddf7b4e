import { expect, it } from "vitest";
import { reviseVariants } from "./revise-variants.js";

const option = (name: string, value: string) => ({ name, value });
const blue = option("Colour", "Blue");
const red = option("Colour", "Red");
const small = option("Size", "S");

const stored = [
  { id: "blue", sku: "B", options: [blue, small] },
  { id: "red", sku: "R", options: [red, small] },
];
const fresh = expect.stringMatching(/^variant_/);

it.each([
  ["an id before a SKU", [{ sku: "B" }, { id: "blue", sku: "R" }], [fresh, "blue"]],
  [
    "a SKU before options",
    [{ options: [blue, small] }, { sku: "B", options: [red, small] }],
    [fresh, "blue"],
  ],
  ["options in any order and case", [{ options: [small, option("COLOUR", "red")] }], ["red"]],
  ["values, when an option is renamed", [{ options: [option("Hue", "Red"), small] }], ["red"]],
  ["nothing, when all is new", [{ sku: "G", options: [option("Colour", "Green")] }], [fresh]],
])("matches by %s", (_rule, changes, ids) => {
  expect(reviseVariants(stored, changes).map(({ id }) => id)).toEqual(ids);
});

it("does not guess among variants that have no options", () => {
  const optionless = stored.map((variant) => ({ ...variant, options: [] }));
  const ids = reviseVariants(optionless, [{ sku: "B" }, { sku: "G" }]).map(({ id }) => id);
  expect(ids).toEqual(["blue", fresh]);
});
