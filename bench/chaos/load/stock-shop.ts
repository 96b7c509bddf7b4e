import { z } from "zod";
import type { Client, Operation } from "./client.js";
import { addressAt, mutation, saveAddress } from "./operations.js";
import { checkoutsPerRush, plentifulCount } from "./plan.js";
import type { Customer, Told } from "./told.js";

const scarceStock = 5;
const codeLimit = 3;
const mostCustomers = 100;
const atOnce = 8;

export interface Account extends Customer {
  token: string;
  addressId: string;
  /** A customer's changes of address take turns, so that "the last one" means something. */
  lastMove: Promise<void>;
}

export interface Stocked extends Told {
  customers: Account[];
}

const identified = z.object({ id: z.string() });

const createMethod = mutation({
  parameters: "$input: ShippingMethodInput!",
  call: "createShippingMethod(input: $input)",
  shape: {},
});

const createProduct = mutation({
  parameters: "$input: ProductInput!",
  call: "createProduct(input: $input)",
  selection: "product { variants { id } }",
  shape: { product: z.object({ variants: z.tuple([identified]) }) },
});

const setStock = mutation({
  parameters: "$id: ID!, $stock: Int!",
  call: "setStock(variantId: $id, onHand: $stock)",
  shape: {},
});

const createDiscount = mutation({
  parameters: "$input: DiscountInput!",
  call: "createDiscount(input: $input)",
  shape: {},
});

const register = mutation({
  parameters: "$input: RegisterInput!",
  call: "register(input: $input)",
  selection: "accessToken customer { id }",
  shape: { accessToken: z.string(), customer: identified },
});

/** Makes the goods, codes and customers that this many checkouts need, before any fault. */
export async function stockShop(options: {
  client: Client;
  staffToken: string;
  checkouts: number;
}): Promise<Stocked> {
  const { client, staffToken, checkouts } = options;
  const rushes = Math.ceil(checkouts / checkoutsPerRush);

  async function must<Payload extends { userErrors: unknown[] }>(
    operation: Operation<{ payload: Payload }>,
  ): Promise<Payload> {
    const payload = (await client.send(operation))?.payload;
    if (!payload || payload.userErrors.length > 0) {
      throw new Error(`Expected to stock the shop, but got ${JSON.stringify(payload)}.`);
    }
    return payload;
  }

  async function makeVariant(number: number) {
    const isScarce = number >= plentifulCount;
    const stock = isScarce ? scarceStock : checkouts * 10;
    const prices = [{ amount: `${7 + (number % 23)}.99`, currency: "USD" }];
    const input = { title: `Item ${number}`, variants: [{ prices }] };
    const [{ id }] = (await must(createProduct({ input }, staffToken))).product.variants;
    await must(setStock({ id, stock }, staffToken));
    return { id, stock, isScarce };
  }

  async function makeCode(number: number) {
    const input = { code: `RUSH${number}`, percentOff: "15", usageLimit: codeLimit };
    await must(createDiscount({ input }, staffToken));
    return { code: input.code, limit: codeLimit };
  }

  async function makeAccount(number: number): Promise<Account> {
    const email = `buyer${number}@example.com`;
    const input = { email, password: "a long test password", name: "Test Buyer" };
    const { accessToken: token, customer } = await must(register({ input }));
    const street = "1 First Street";
    const { savedAddress } = await must(saveAddress({ input: addressAt(street) }, token));
    const addressId = identified.parse(savedAddress).id;
    const lastMove = Promise.resolve();
    return { id: customer.id, token, addressId, street, unansweredStreets: [], lastMove };
  }

  const post = { name: "Post", prices: [{ amount: "5.00", currency: "USD" }] };
  await must(createMethod({ input: post }, staffToken));
  return {
    variants: await makeMany(plentifulCount + rushes, makeVariant),
    codes: await makeMany(rushes, makeCode),
    customers: await makeMany(Math.min(2 * rushes, mostCustomers), makeAccount),
    purchases: [],
    addressChanges: 0,
    surprises: [],
  };
}

async function makeMany<Made>(count: number, make: (number: number) => Promise<Made>) {
  const made: Made[] = [];
  while (made.length < count) {
    const length = Math.min(atOnce, count - made.length);
    const batch = Array.from({ length }, (_item, index) => make(made.length + index));
    made.push(...(await Promise.all(batch)));
  }
  return made;
}
