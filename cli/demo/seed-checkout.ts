import { z } from "zod";
import { type DemoShippingMethod, discount, shippingMethods, taxRates } from "./data/shop.js";
import { type GatewayClient, userErrors } from "./gateway-client.js";
import type { PriceList } from "./prices.js";

const listMethods = "{ shippingMethods(first: 250) { nodes { name } } }";

const createMethod = `mutation ($input: ShippingMethodInput!) {
  createShippingMethod(input: $input) { ${userErrors} }
}`;

const setTaxRate = `mutation ($input: TaxRateInput!) {
  setTaxRate(input: $input) { ${userErrors} }
}`;

const createDiscount = `mutation ($input: DiscountInput!) {
  createDiscount(input: $input) { ${userErrors} }
}`;

const storedMethods = z.object({ nodes: z.array(z.object({ name: z.string() })) });

/** Shipping methods, tax rates and the discount code. */
export async function seedCheckout(staff: GatewayClient, priceList: PriceList): Promise<void> {
  const { nodes } = storedMethods.parse(await staff.query(listMethods));
  const names = new Set(nodes.map(({ name }) => name));
  for (const method of shippingMethods.filter(({ name }) => !names.has(name))) {
    await staff.mutate(createMethod, { input: toMethodInput(method, priceList) });
  }
  for (const input of taxRates) {
    await staff.mutate(setTaxRate, { input });
  }
  await staff.mutate(createDiscount, { input: discount });
}

function toMethodInput(method: DemoShippingMethod, priceList: PriceList) {
  const { dollars, freeAboveDollars, lightParcels = [], ...details } = method;
  return {
    ...details,
    prices: priceList(dollars),
    freeAbove: freeAboveDollars ? priceList(freeAboveDollars) : [],
    weightRates: lightParcels.map((rate) => ({
      upToGrams: rate.upToGrams,
      prices: priceList(rate.dollars),
    })),
  };
}
