import { buildSchema, parse } from "graphql";
import { expect, it } from "vitest";
import { printBffSchema } from "./bff-schema.js";

const gateway = `
  type Query { order: Order }
  type Order { status: Status }
  enum Status { OPEN }
  scalar Decimal
  input MoneyInput { amount: Decimal }
  input Filter { published: Boolean }`;

it("takes from the gateway only the inputs, enums and scalars that a BFF uses and lacks", () => {
  const parts = [
    "type Query",
    "extend type Query { count(total: MoneyInput, filter: Filter): Int } input Filter { tag: ID }",
  ];
  const schema = buildSchema(
    printBffSchema(
      parts.map((part) => parse(part)),
      gateway,
    ),
  );
  expect(String(schema.getType("MoneyInput").getFields().amount.type)).toBe("Decimal");
  expect(Object.keys(schema.getType("Filter").getFields())).toEqual(["tag"]);
  expect(schema.getType("Status")).toBeUndefined();
});

it("refuses an object that only the gateway defines", () => {
  const parts = [parse("type Query { order: Order }")];
  expect(() => printBffSchema(parts, gateway)).toThrow('Unknown type "Order"');
});
