import { describe, expect, test } from "vitest";
import { contracts } from "./contracts.js";

const breaks = (file: string, released: string, current: string) =>
  contracts.find((contract) => contract.file === file).breaks(released, current);

describe("a schema", () => {
  const released = `
    type Query { mugs(first: Int = 24, filter: Filter): [Mug!] }
    type Mug { title: String! size: Size }
    input Filter { sold: Boolean = false }
    enum Size { SMALL LARGE }
  `;
  const after = (from: string, to: string) =>
    breaks("gateway.graphql", released, released.replace(from, to));

  test.each([
    ["a field", "size: Size", "size: Size colour: String"],
    ["an optional argument", "filter: Filter", "filter: Filter after: String"],
    ["an optional input", "= false", "= false search: String"],
    ["an enum value", "LARGE", "LARGE HUGE"],
  ])("may gain %s", (_name, from, to) => {
    expect(after(from, to)).toEqual([]);
  });

  test.each([
    ["title: String!", "", "Mug.title was removed"],
    ["title: String!", "title: String", "Mug.title changed type"],
    ["filter: Filter", "filter: Filter shop: ID!", "required arg shop"],
    ["= false", "= false shop: ID!", "required field shop"],
    ["SMALL", "", "SMALL was removed"],
    ["= 24", "= 10", "first has changed defaultValue"],
    ["= false", "= true", "Filter.sold no longer has the default false"],
  ])("breaks when %j becomes %j", (from, to, named) => {
    expect(after(from, to)).toEqual([expect.stringContaining(named)]);
  });
});

test("the protos may gain fields, RPCs and files", () => {
  const file = (name: string, body: string) =>
    `// proto/${name}.proto\nsyntax = "proto3";\npackage a.v1;\n${body}\n`;
  const released = file("a", "message A { bool one = 1; } service S {}");
  const grown = "message A { bool one = 1; bool two = 2; } service S { rpc Get(A) returns (A); }";
  expect(breaks("protos.txt", released, file("a", grown) + file("b", "message B {}"))).toEqual([]);
});

describe("the commands", () => {
  const released = "stoa token\nstoa token --staff\nstoa token needs --staff\n";

  test("may gain a flag, and a command with a required one", () => {
    const added = "stoa token --ttl <value>\nstoa sell\nstoa sell --now\nstoa sell needs --now\n";
    expect(breaks("commands.txt", released, released + added)).toEqual([]);
  });

  test("may make a flag optional, but not required", () => {
    const relaxed = "stoa token\nstoa token --staff\n";
    expect(breaks("commands.txt", released, relaxed)).toEqual([]);
    expect(breaks("commands.txt", relaxed, released)).toEqual([
      "Newly required: stoa token needs --staff",
    ]);
  });
});

test("a new setting must be optional", () => {
  expect(breaks("settings.txt", "STOA_A\n", "STOA_A\nSTOA_B\nSTOA_C\nneeds STOA_C\n")).toEqual([
    "Newly required: needs STOA_C",
  ]);
});

test("a new migration must come after the released ones of its own domain", () => {
  const released = "carts 0001-a.sql 1\ncarts 0002-m.sql 2\norders 0009-a.sql 3\n";
  const added = "carts 0002-b.sql 4\ncarts 0003-a.sql 5\ngifts 0001-a.sql 6\n";
  expect(breaks("storage.txt", released, released + added)).toEqual([
    "carts 0002-b.sql is new, and must be numbered after 0002-m.sql.",
  ]);
});
