import { z } from "zod";
import { customer, staff } from "./data/shop.js";
import { createGatewayClient } from "./gateway-client.js";
import { createPriceList } from "./prices.js";
import { seedCustomer, seedStaff } from "./seed-accounts.js";
import { seedCatalog } from "./seed-catalog.js";
import { seedCheckout } from "./seed-checkout.js";

export const demoAccounts = { customer: customer.email, staff: staff.email };

const productPage = z.object({ nodes: z.array(z.unknown()) });

/** Unpublished products count too. */
export async function isCatalogEmpty(gatewayUrl: string, staffToken: string): Promise<boolean> {
  const operator = createGatewayClient(gatewayUrl, staffToken);
  const page = productPage.parse(await operator.query("{ products(first: 1) { nodes { id } } }"));
  return page.nodes.length === 0;
}

/** Fills a shop through its public graph. Run again with the same passwords, it adds what is missing. */
export async function seedDemoShop(options: {
  gatewayUrl: string;
  staffToken: string;
  passwords: { customer: string; staff: string };
  /** The shop's currency. */
  currency?: string;
  /** The web BFF, which serves the pictures. Without it, products have none. */
  webUrl?: string;
}): Promise<void> {
  const { gatewayUrl, staffToken, passwords, currency = "USD" } = options;
  const operator = createGatewayClient(gatewayUrl, staffToken);
  const priceList = createPriceList(currency);
  // Every part ends before a failure is told, so that none is still writing when a retry starts.
  const outcomes = await Promise.allSettled([
    seedCatalog(operator, priceList, options.webUrl),
    seedCheckout(operator, priceList),
    seedCustomer(gatewayUrl, passwords.customer),
    seedStaff(operator, passwords.staff),
  ]);
  const failure = outcomes.find((outcome) => outcome.status === "rejected");
  if (failure) {
    throw failure.reason;
  }
}
