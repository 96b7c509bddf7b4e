import { readFileSync } from "node:fs";
import { join } from "node:path";
import { buildSchema, getNamedType, isLeafType, isRequiredArgument } from "graphql";
import { expect } from "vitest";
import { projectRoot } from "#test/launcher";
import type { Question } from "../data-set.js";
import { signIn } from "../open-data-set.js";

const schema = buildSchema(readFileSync(join(projectRoot, "gateway/schema.graphql"), "utf8"));

/** Each has a question of its own, so elsewhere its id is enough. */
const askedApart = ["Customer", "Order", "Product", "Collection", "ShippingMethod"];

/** Cursors are opaque, and the rest need Go or Python. */
const leftOut = ["pageInfo", "rating", "reviews", "myReview", "recommendations"];

export async function recordAnswers(shop, made): Promise<Question[]> {
  const tokens = { staff: shop.staffToken, customer: await signIn(shop, made.customer) };
  const answered: Question[] = [];
  for (const question of [...aboutSettledData(made), ...aboutFinishedWork(made)]) {
    const { data, errors } = await shop.graphql(question.query, {}, tokens[question.asker]);
    expect(errors, question.name).toBeUndefined();
    expect(JSON.stringify(data), question.name).not.toMatch(/^\{"\w+":(null|\[\]|\{"nodes":\[\])/);
    answered.push({ ...question, data });
  }
  return answered;
}

function aboutSettledData({ orderIds, mug }) {
  const lists = ["collections", "discounts", "taxRates", "shippingMethods", "shippingZones"];
  const product = `product(id: "${mug.productId}")`;
  return [
    { ...whole("me"), asker: "customer" },
    ...orderIds.map((id) => whole(`order(id: "${id}")`)),
    ...[...lists, "apiKeys", "webhookEndpoints"].map(whole),
    whole("products(filter: { published: true }, sort: TITLE)"),
    ask('products(filter: { search: "enamel" })', "{ nodes { title } }"),
    ask("customers(filter: { isStaff: true })", "{ nodes { email name staffRoles } }"),
    whole(`stockMovements(variantId: "${mug.id}")`),
    { ...whole("reviews"), needs: "reviews" },
    { ...ask(product, "{ rating { average count } }"), needs: "reviews" },
    { ...ask(product, "{ recommendations { title } }"), needs: "recommendations" },
    { ...ask("bestSellers", "{ title }"), needs: "recommendations" },
  ];
}

/** No times and no new ids: each restored shop makes its own. */
function aboutFinishedWork({ unfinished, lateBuyerId }) {
  const money = "{ payment { status captured { amount } refunded { amount } } pointsEarned }";
  return [
    ...unfinished
      .filter(({ endings }) => endings.length === 1)
      .map(({ id }) => ask(`order(id: "${id}")`, money)),
    ask(`customer(id: "${lateBuyerId}")`, "{ loyalty { points } }"),
  ];
}

function ask(field: string, selection: string) {
  return { name: field, asker: "staff", query: `{ ${field} ${selection} }` };
}

/** Asks for everything that the schema has under a root field. */
function whole(field: string) {
  const { type } = schema.getQueryType().getFields()[field.split("(")[0]];
  const named = getNamedType(type);
  const item = named.getFields().nodes?.type;
  return ask(field, item ? `{ nodes ${select(getNamedType(item), [])} }` : select(named, []));
}

function select(type, above: string[]): string {
  if (above.includes(type.name) || (above.length > 0 && askedApart.includes(type.name))) {
    return "id" in type.getFields() ? "{ id }" : "{ __typename }";
  }
  const fields = Object.values(type.getFields()).flatMap(({ name, args, type: fieldType }) => {
    const inner = getNamedType(fieldType);
    if (args.some(isRequiredArgument) || (leftOut.includes(name) && !isLeafType(inner))) {
      return [];
    }
    return isLeafType(inner) ? name : `${name} ${select(inner, [...above, type.name])}`;
  });
  return `{ ${fields.join(" ")} }`;
}
