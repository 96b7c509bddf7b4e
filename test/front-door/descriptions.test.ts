import { existsSync, readdirSync, readFileSync } from "node:fs";
import { buildSchema, isIntrospectionType, isSpecifiedScalarType } from "graphql";
import { expect, it } from "vitest";

const files = readdirSync(".")
  .filter((folder) => folder === "gateway" || folder.startsWith("bff-"))
  .map((folder) => `${folder}/schema.graphql`)
  .filter(existsSync);

function undescribed(owners, prefix = "") {
  return owners.flatMap((owner) => {
    const parts = owner.args ?? owner.getValues?.() ?? Object.values(owner.getFields?.() ?? {});
    const name = `${prefix}${owner.name}`;
    return [...(owner.description?.trim() ? [] : [name]), ...undescribed(parts, `${name}.`)];
  });
}

function undescribedIn(sdl: string) {
  const types = Object.values(buildSchema(sdl).getTypeMap());
  return undescribed(
    types.filter((type) => !isIntrospectionType(type) && !isSpecifiedScalarType(type)),
  );
}

it.each(files)("describes every type, field, argument and enum value in %s", (file) => {
  expect(undescribedIn(readFileSync(file, "utf8"))).toEqual([]);
});

it("finds each kind of thing that lacks a description", () => {
  const sdl = 'type Query { a(b: I): E } "E" enum E { C } "I" input I { d: Int }';
  expect(undescribedIn(sdl)).toEqual(["Query", "Query.a", "Query.a.b", "E.C", "I.d"]);
});
