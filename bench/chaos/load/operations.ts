// Each call makes its own idempotency key, unless it is given one, and the client's retries keep it.
import { randomUUID } from "node:crypto";
import { z } from "zod";
import type { Operation } from "./client.js";
import type { Units } from "./told.js";

const userErrors = z.array(z.object({ code: z.string(), message: z.string() }));
const identified = z.object({ id: z.string() });

/** A mutation whose payload has `userErrors` besides the fields in `shape`. */
export function mutation<Shape extends z.ZodRawShape>(definition: {
  parameters: string;
  call: string;
  selection?: string;
  shape: Shape;
  mayBeCut?: boolean;
}) {
  const { parameters, call, selection = "", shape, mayBeCut } = definition;
  const query = `mutation (${parameters}) {
    payload: ${call} { ${selection} userErrors { code message } }
  }`;
  const data = z.object({ payload: z.object(shape).and(z.object({ userErrors })) });
  return (variables: object, token?: string) => ({
    query,
    variables: { key: randomUUID(), ...variables },
    token,
    data,
    mayBeCut,
  });
}

export const createCart = mutation({
  parameters: "$key: String",
  call: "createCart(idempotencyKey: $key)",
  selection: "cart { id }",
  shape: { cart: identified.nullable() },
});

export const checkout = mutation({
  parameters: "$input: CheckoutInput!",
  call: "checkout(input: $input)",
  selection: "order { id status totals { total { amount } } lines { id } } orderToken",
  shape: {
    order: z
      .object({
        id: z.string(),
        status: z.string(),
        totals: z.object({ total: z.object({ amount: z.string() }) }),
        lines: z.tuple([identified], identified),
      })
      .nullable(),
    orderToken: z.string().nullable(),
  },
  mayBeCut: true,
});

export const answerChallenge = mutation({
  parameters: "$id: ID!, $approve: Boolean!",
  call: "completeTestChallenge(orderId: $id, approve: $approve)",
  shape: {},
  mayBeCut: true,
});

export const cancelOrder = mutation({
  parameters: "$id: ID!",
  call: "cancelOrder(id: $id)",
  shape: {},
  mayBeCut: true,
});

export const shipOrder = mutation({
  parameters: "$id: ID!, $key: String!",
  call: "shipOrder(input: { orderId: $id, idempotencyKey: $key })",
  shape: {},
  mayBeCut: true,
});

export const refundOrder = mutation({
  parameters: "$id: ID!, $key: String!, $lines: [LineQuantityInput!]",
  call: "refundOrder(input: { orderId: $id, idempotencyKey: $key, lines: $lines })",
  shape: {},
  mayBeCut: true,
});

export const saveAddress = mutation({
  parameters: "$id: ID, $input: AddressInput!, $key: String",
  call: "saveAddress(id: $id, input: $input, idempotencyKey: $key)",
  selection: "savedAddress { id }",
  shape: { savedAddress: identified.nullable() },
  mayBeCut: true,
});

const statusData = z.object({ order: z.object({ status: z.string() }).nullable() });

export function orderStatus(id: string, token?: string): Operation<z.output<typeof statusData>> {
  const query = "query ($id: ID!) { order(id: $id) { status } }";
  return { query, variables: { id }, token, data: statusData };
}

const fillData = z.record(z.string(), z.object({ userErrors }));

/** All the lines, then the code, in one request. The answer has a payload for each. */
export function fillCart(
  { cartId, lines, code }: { cartId: string; lines: Units[]; code?: string },
  token?: string,
): Operation<z.output<typeof fillData>> {
  const variables: Record<string, unknown> = { cartId, code, codeKey: randomUUID() };
  const parameters = ["$cartId: ID!"];
  const calls: string[] = [];
  for (const [index, { variantId, quantity }] of lines.entries()) {
    variables[`variant${index}`] = variantId;
    variables[`quantity${index}`] = quantity;
    variables[`key${index}`] = randomUUID();
    parameters.push(`$variant${index}: ID!, $quantity${index}: Int!, $key${index}: String`);
    calls.push(`line${index}: addToCart(
      cartId: $cartId
      variantId: $variant${index}
      quantity: $quantity${index}
      idempotencyKey: $key${index}
    )`);
  }
  if (code) {
    parameters.push("$code: String!, $codeKey: String");
    calls.push("code: applyDiscountCode(cartId: $cartId, code: $code, idempotencyKey: $codeKey)");
  }
  const fields = calls.map((call) => `${call} { userErrors { code message } }`);
  const query = `mutation (${parameters.join(", ")}) { ${fields.join(" ")} }`;
  return { query, variables, token, data: fillData };
}

export function addressAt(line1: string) {
  return { name: "Test Buyer", line1, city: "London", postalCode: "SW1A 1AA", country: "GB" };
}
