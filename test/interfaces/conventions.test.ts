import { readFileSync } from "node:fs";
import { ScalarType } from "@bufbuild/protobuf";
import { MethodOptions_IdempotencyLevel } from "@bufbuild/protobuf/wkt";
import {
  buildSchema,
  getNamedType,
  isEnumType,
  isInputObjectType,
  isIntrospectionType,
  isNonNullType,
  isObjectType,
  isSpecifiedScalarType,
} from "graphql";
import { describe, expect, it } from "vitest";

const doors = ["gateway", "bff-web", "bff-mobile"];
const schemas = Object.fromEntries(
  doors.map((door) => [door, buildSchema(readFileSync(`${door}/schema.graphql`, "utf8"))]),
);

const nounsAfterIs = ["isStaff", "isDefault"];
/** They answer whatever is down. */
const certainRootFields = ["Query.viewer", "Query.countries"];
/** They do not grow with the shop, and come whole. */
const shortLists = ["ListPaymentProviders", "ListBestSellers", "ListShippingOptions"];

function typesOf(schema) {
  return Object.values(schema.getTypeMap()).filter(
    (type) => !isIntrospectionType(type) && !isSpecifiedScalarType(type),
  );
}

/** Types, fields, arguments and enum values, each with its path. */
function partsOf(owners, prefix = "") {
  return owners.flatMap((owner) => {
    const parts = owner.args ?? owner.getValues?.() ?? Object.values(owner.getFields?.() ?? {});
    const path = `${prefix}${owner.name}`;
    return [Object.assign(Object.create(owner), { path }), ...partsOf(parts, `${path}.`)];
  });
}

const typeOf = (type, field) => String(type.getFields?.()[field]?.type);
const argumentOf = (field, name) => field.args?.find((argument) => argument.name === name);
const isPage = (type) => isObjectType(type) && "pageInfo" in type.getFields();
const isIn = ({ path }, roots) => new RegExp(`^(${roots})\\.\\w+$`).test(path);

/** Each convention: whether a part breaks it, and a schema in which `bad` or `Bad…` does. */
const conventions = [
  {
    rule: "describes every type, field, argument and enum value",
    isBroken: ({ description }) => !description?.trim(),
    sample: '"Q" type Query { "a" a(bad: Int): Int }',
  },
  {
    rule: "lets an outage cost one root field only",
    isBroken: (part) =>
      isIn(part, "Query|Mutation|Subscription") &&
      isNonNullType(part.type) &&
      !certainRootFields.includes(part.path),
    sample: "type Query { bad: Int! }",
  },
  {
    rule: "answers every mutation with a payload",
    isBroken: (part) => isIn(part, "Mutation") && !String(part.type).endsWith("Payload"),
    sample: "type Mutation { bad: Int }",
  },
  {
    rule: "gives every payload userErrors",
    isBroken: (part) =>
      /^\w+Payload$/.test(part.path) && typeOf(part, "userErrors") !== "[UserError!]!",
    sample: "type BadPayload { id: ID }",
  },
  {
    rule: "gives every connection nodes and pageInfo",
    isBroken: (part) =>
      /^\w+Connection$/.test(part.path) &&
      !(/^\[\w+!\]!$/.test(typeOf(part, "nodes")) && typeOf(part, "pageInfo") === "PageInfo!"),
    sample: "type BadConnection { nodes: [Int!]! }",
  },
  {
    rule: "calls the list on a page nodes",
    isBroken: (part) => part.getFields?.().pageInfo && !part.getFields().nodes,
    sample: "type Bad { items: [Int!]! pageInfo: Int }",
  },
  {
    rule: "pages by first and after",
    isBroken: (part) =>
      part.args &&
      isPage(getNamedType(part.type)) &&
      !(argumentOf(part, "first") && String(argumentOf(part, "after")?.type) === "String"),
    sample: "type Query { bad(first: Int): Page } type Page { pageInfo: Int }",
  },
  {
    rule: "takes a cursor only where it gives the next",
    isBroken: (part) =>
      part.args?.some(({ name }) => /^after$|After$/.test(name)) &&
      !isPage(getNamedType(part.type)),
    sample: "type Query { bad(reviewsAfter: String): Int }",
  },
  {
    rule: "lets first be null, with a default of at most 250",
    isBroken(part) {
      const first = argumentOf(part, "first");
      return first && !(String(first.type) === "Int" && first.defaultValue <= 250);
    },
    sample: "type Query { bad(first: Int! = 4): [Int] }",
  },
  {
    rule: "puts is before a noun only",
    isBroken: ({ name }) => /^is[A-Z]/.test(name) && !nounsAfterIs.includes(name),
    sample: "type Bad { isHidden: Boolean }",
  },
  {
    rule: "keeps points and amounts out of a Float",
    isBroken: ({ name, type }) =>
      /points|amount|price|total/i.test(name) && String(getNamedType(type)) === "Float",
    sample: "type Bad { points: Float }",
  },
];

const breaches = (schema, { isBroken }) =>
  partsOf(typesOf(schema))
    .filter(isBroken)
    .map(({ path }) => path);

describe.each(conventions)("a schema $rule", (convention) => {
  it.each(doors)("%s", (door) => {
    expect(breaches(schemas[door], convention)).toEqual([]);
  });

  it("or is caught", () => {
    const found = breaches(buildSchema(convention.sample), convention);
    expect(found).toEqual([expect.stringMatching(/bad/i)]);
  });
});

describe.each([
  ["bff-web", "gateway"],
  ["bff-mobile", "gateway"],
  ["bff-web", "bff-mobile"],
])("types of one name in %s and %s", (one, other) => {
  const pairs = typesOf(schemas[one])
    .map((type) => [type, schemas[other].getType(type.name)])
    .filter(([, twin]) => twin);
  const outline = (type) => [
    type.name,
    type.constructor.name,
    type.getValues?.().map(({ name }) => name),
  ];

  it("are of one kind, and enums have the same values", () => {
    expect(pairs.filter(([type]) => isEnumType(type)).length).toBeGreaterThan(3);
    expect(pairs.map(([type]) => outline(type))).toEqual(pairs.map(([, twin]) => outline(twin)));
  });

  it("agree on the type of each field of an input", () => {
    const differing = pairs
      .filter(([type]) => isInputObjectType(type))
      .flatMap(([type, twin]) =>
        Object.keys(type.getFields())
          .filter((field) => typeOf(type, field) !== typeOf(twin, field))
          .map((field) => `${type}.${field}`),
      );
    expect(differing).toEqual([]);
  });
});

describe("the RPCs", () => {
  const methods = Object.values(
    import.meta.glob("../../proto/gen/stoa/*/*/*_pb.ts", { eager: true }),
  )
    .flatMap(Object.values)
    .filter((value) => value?.kind === "service")
    .flatMap((service) => service.methods);

  function failing(pattern: RegExp, holds) {
    const named = methods.filter(({ name }) => pattern.test(name));
    expect(named.length).toBeGreaterThan(10);
    return named.filter((method) => !holds(method)).map(String);
  }

  const declared = (field) =>
    field &&
    `${field.proto.proto3Optional ? "optional " : ""}${field.message?.name ?? ScalarType[field.scalar]}`;

  it("page every list alike", () => {
    const pagesAlike = ({ input, output }) =>
      declared(input.field.first) === "optional INT32" &&
      declared(input.field.after) === "optional STRING" &&
      declared(output.field.pageInfo) === "PageInfo";
    expect(
      failing(/^List/, (method) => pagesAlike(method) || shortLists.includes(method.name)),
    ).toEqual([]);
  });

  it("have no side effects where they are named Get, List or BatchGet", () => {
    const isRead = ({ idempotency }) =>
      idempotency === MethodOptions_IdempotencyLevel.NO_SIDE_EFFECTS;
    expect(failing(/^(Get|List|BatchGet)[A-Z]/, isRead)).toEqual([]);
  });
});
