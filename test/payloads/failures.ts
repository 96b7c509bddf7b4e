import { randomUUID } from "node:crypto";
import { expect, it } from "vitest";
import { graphqlClient } from "#test/graphql";
import type { Shop } from "#test/shop";

const codes = "{ userErrors { code } }";
const key = `idempotencyKey: "${randomUUID()}"`;
const address = '{ name: "A", line1: "1 Road", city: "Leeds", country: "GB" }';

/** The web BFF takes the gateway's arguments here, and the mobile BFF has them side by side. */
function byInput(field: string, input: string) {
  const gathered = `mutation { ${field}(input: { ${input} }) ${codes} }`;
  return [gathered, gathered, `mutation { ${field}(${key}, ${input}) ${codes} }`];
}

function byArguments(field: string, given: string) {
  const plain = `mutation { ${field}(${given}) ${codes} }`;
  return [plain, plain, `mutation { ${field}(${key}, ${given}) ${codes} }`];
}

function listing(given: string) {
  return ["products", "listingPage", "feed"].map(
    (field) => `{ ${field}(${given}) { nodes { id } } }`,
  );
}

/** One mistake has one code at the gateway, the web BFF and the mobile BFF. */
export function failures(shopOf: () => Shop, takenEmail: string) {
  async function codeAt(door: string, query: string) {
    const { data, errors } = await graphqlClient(shopOf().urlOf(door)).graphql(query);
    return errors?.[0].extensions.code ?? Object.values(data)[0].userErrors[0].code;
  }

  it.each([
    [
      "BAD_CREDENTIALS",
      "a wrong password",
      byInput("signIn", `email: "${takenEmail}", password: "wrong"`),
    ],
    [
      "TAKEN",
      "an email in use",
      byInput("register", `email: "${takenEmail}", name: "A", password: "another password"`),
    ],
    [
      "INVALID",
      "a short password",
      byInput("register", 'email: "a@example.com", name: "A", password: "short"'),
    ],
    ["UNAUTHENTICATED", "a guest's address book", byArguments("saveAddress", `input: ${address}`)],
    ["UNAUTHENTICATED", "a stranger's cancellation", byArguments("cancelOrder", 'id: "none"')],
    [
      "UNAVAILABLE",
      "a domain that is down",
      byInput("writeReview", 'productId: "none", rating: 5'),
    ],
    ["BAD_USER_INPUT", "too large a page", listing("first: 251")],
    ["BAD_USER_INPUT", "a stale cursor", listing('after: "stale"')],
    ["BAD_USER_INPUT", "an unknown currency", listing('filter: { currency: "money" }')],
  ])("gives %s at every door for %s", async (code, _mistake, queries) => {
    const doors = ["gateway", "bff-web", "bff-mobile"];
    const found = await Promise.all(doors.map((door, index) => codeAt(door, queries[index])));
    expect(found).toEqual([code, code, code]);
  });
}
