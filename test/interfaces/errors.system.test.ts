import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { buildSchema, getNamedType, isInputObjectType, isObjectType } from "graphql";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { commerce } from "#test/commerce";
import { go } from "#test/go";
import { userErrors } from "#test/graphql";
import { type Shop, startShop } from "#test/shop";
import { domains } from "../../subgraphs/registry.js";
import { createMakers } from "../access/makers.js";
import { changes, creations, deletions, duplicates, lists } from "./error-rows.js";

const unknownIds = ["order_0123456789abcdef0123456789abcdef", "'; ✓ %", ""];
const unstorableIds = [
  ["a\0b", "Remove the NUL or broken characters."],
  ["a".repeat(256), "Use at most 255 characters."],
];

const schema = buildSchema(
  readFileSync(new URL("../../gateway/schema.graphql", import.meta.url), "utf8"),
);
const components = domains
  .filter(({ backend }) => !backend || (backend === "go" && go))
  .map(({ name }) => name);
const canRun = (operation: string) => components.includes("reviews") || !/review/i.test(operation);

let shop: Shop;
let makers: ReturnType<typeof createMakers>;
let values: Record<string, string>;
let shopperToken: string;

beforeAll(async () => {
  // No shipment is made, so nothing is sent to the endpoints, which are the shop's own health check.
  shop = await startShop({ components, environment: { STOA_WEBHOOK_ALLOW_PRIVATE: "true" } });
  const store = commerce(shop);
  const owner = await store.customer();
  const variant = await store.variant();
  makers = createMakers({ shop, owner, variant });
  shopperToken = owner.token;
  values = {
    variant: variant.id,
    product: variant.productId,
    collection: (await makers.newDraft()).collectionId,
    cart: await makers.newGuestCart(),
  };
}, 900_000);
afterAll(() => shop.dispose());

it("has a row for every connection, and every mutation that takes an id or deletes", () => {
  const connections = Object.values(schema.getTypeMap())
    .filter(isObjectType)
    .flatMap((type) => Object.values(type.getFields()))
    .filter(({ args }) => args.some(({ name }) => name === "after"));
  expect(lists.map((path) => nameOf(path.split(" > ").at(-1))).sort()).toEqual(
    connections.map(({ name }) => name).sort(),
  );
  const mutations = Object.values(schema.getMutationType().getFields());
  const namesOf = (fields) => new Set(fields.map(({ name }) => name));
  expect(new Set(changes.map(([operation]) => nameOf(operation)))).toEqual(
    namesOf(mutations.filter(takesId)),
  );
  expect(new Set(deletions.map(([name]) => name))).toEqual(
    namesOf(mutations.filter(({ name }) => name.startsWith("delete"))),
  );
});

describe.each(lists.filter(canRun))("%s", (path) => {
  function read(page: string) {
    const selection = path
      .split(" > ")
      .reduceRight((inner, field) => `${field} { ${inner} }`, "pageInfo { hasNextPage }");
    return run(`{ ${fill(selection, { page })} }`);
  }

  it("takes a `first` from 0 to 250, or null, and refuses any other", async () => {
    for (const first of [0, 250, null]) {
      expect((await read(`first: ${first}`)).errors).toBeUndefined();
    }
    for (const first of [-1, 251]) {
      expect((await read(`first: ${first}`)).errors).toMatchObject(
        badInput("first", "Use a whole number from 0 to 250."),
      );
    }
  });

  it("refuses what is no cursor", async () => {
    const message = "This is not a cursor of this list. Use a page's endCursor as it came.";
    for (const cursor of ["page 2", Buffer.from("{}").toString("base64url")]) {
      expect((await read(`after: "${cursor}"`)).errors).toMatchObject(badInput("after", message));
    }
  });
});

const reads = Object.values(schema.getQueryType().getFields())
  .filter(({ args }) => args.some(({ name }) => name === "id"))
  .map(({ name }) => name);

it.each(reads.filter(canRun))(
  "%s(id:) is null for an unknown id, and refuses an unstorable one",
  async (name) => {
    const read = (id: string) => run(`query ($id: ID!) { ${name}(id: $id) { id } }`, { id });
    for (const id of unknownIds) {
      expect(await read(id)).toEqual({ data: { [name]: null } });
    }
    for (const [id, message] of unstorableIds) {
      expect((await read(id)).errors).toMatchObject(badInput("id", message));
    }
  },
);

it.each(changes.filter(([operation]) => canRun(operation)))(
  "%s refuses an unknown or unstorable id",
  async (operation, field, noun) => {
    const change = async (id: string) =>
      (await send(fill(operation, { id: JSON.stringify(id) }))).userErrors;
    for (const id of unknownIds) {
      expect(await change(id)).toEqual(notFound(field, noun));
    }
    for (const [id, message] of unstorableIds) {
      expect(await change(id)).toEqual(refused("INVALID", field, message));
    }
  },
);

it.for(deletions.filter(([name]) => canRun(name)))(
  "%s finds no %s the second time",
  async ([name, noun, make, field = "id"]) => {
    const operation = `${name}(${field}: "${await make(makers)}")`;
    expect((await send(operation)).userErrors).toEqual([]);
    expect((await send(operation)).userErrors).toEqual(notFound(field, noun));
  },
);

it.each(duplicates)("%s refuses a duplicate at %s", async (template, field, words) => {
  const operation = fill(template);
  expect((await send(operation)).userErrors).toEqual([]);
  expect((await send(operation)).userErrors).toEqual(refused("TAKEN", field, `Another ${words}.`));
});

it.each(creations)("create%s makes one for each key", async (type, noun, template) => {
  const selection = `made: ${type[0].toLowerCase()}${type.slice(1)} { id }`;
  const create = (input: string, key = "first") =>
    send(`create${type}(input: ${input}, idempotencyKey: "${key}")`, selection);
  const input = fill(template);
  const otherInput = fill(template.replace(/(title|name): "/, "$&Other "));
  const [first, ...twins] = await Promise.all([create(input), create(input), create(input)]);
  expect(first).toEqual({ made: { id: expect.any(String) }, userErrors: [] });
  expect(twins).toEqual([first, first]);
  expect((await create(otherInput)).userErrors).toEqual(
    refused("CONFLICT", "idempotencyKey", "This key was used with other input."),
  );
  expect((await create(otherInput, "second")).made.id).not.toBe(first.made.id);
  await send(`delete${type}(id: "${first.made.id}")`);
  expect((await create(input)).userErrors).toEqual(
    refused("NOT_FOUND", "idempotencyKey", `The ${noun} that this key made has been deleted.`),
  );
});

function run(operation: string, variables?: object) {
  const isShoppers = /\b(me|mergeCart|writeReview|(save|setDefault|delete)Address)\b/.test(
    operation,
  );
  return shop.graphql(operation, variables, isShoppers ? shopperToken : shop.staffToken);
}

async function send(operation: string, selection = "") {
  const { data, errors } = await run(
    `mutation { payload: ${operation} { ${selection} ${userErrors} } }`,
  );
  expect(errors).toBeUndefined();
  return data.payload;
}

function fill(template: string, given = {}): string {
  const all = { ...values, text: randomUUID(), url: makers.newUrl(), ...given };
  return template.replaceAll(/\$(\w+)/g, (_match, name) => all[name]);
}

function nameOf(operation: string): string {
  return operation.split("(")[0];
}

function takesId({ args }): boolean {
  const input = getNamedType(args.find(({ name }) => name === "input")?.type);
  const fields = [...args, ...(isInputObjectType(input) ? Object.values(input.getFields()) : [])];
  return fields.some(({ name, type }) => name === "id" || String(type) === "ID!");
}

function refused(code: string, field: string, message: unknown) {
  return [{ code, field: field.split("."), message }];
}

/** Advice may follow the first sentence. */
function notFound(field: string, noun: string) {
  return refused("NOT_FOUND", field, expect.stringMatching(`^There is no such ${noun}\\.`));
}

function badInput(field: string, message: string) {
  return [
    { extensions: { code: "BAD_USER_INPUT", userErrors: refused("INVALID", field, message) } },
  ];
}
