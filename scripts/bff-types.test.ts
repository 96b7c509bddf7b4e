import { parse, Source } from "graphql";
import { expect, it } from "vitest";
import { checkOperations } from "./bff-types.js";

const sdl = "type Query { title: String }";
const home = parse("query Home { ...Card }");

it("lets an operation use a fragment from another file", () => {
  expect(() =>
    checkOperations(sdl, [home, parse("fragment Card on Query { title }")]),
  ).not.toThrow();
});

it("names the file and line of a field that the gateway lacks", () => {
  const card = parse(new Source("fragment Card on Query {\n name }", "card.graphql"));
  expect(() => checkOperations(sdl, [home, card])).toThrow(/"name".*card\.graphql:2/s);
});
