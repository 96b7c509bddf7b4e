import { randomUUID } from "node:crypto";
import { z } from "zod";
import { type Endpoint, readData } from "../load/endpoint.js";
import { buyers, type Work } from "../load/work.js";
import { expectSame, type Shelf } from "../shelf.js";
import { address } from "../stoa/checkout.js";

const outcome = "__typename ... on ErrorResult { message }";
const accepted = z.object({ __typename: z.literal("Order") });

const fillCart = {
  query: `mutation Cart($items: [AddItemInput!]!) {
    cart: addItemsToOrder(inputs: $items) { errorResults { ${outcome} } }
  }`,
  data: z.object({ cart: z.object({ errorResults: z.tuple([]) }) }),
};

// A storefront would first ask for the shipping methods. This knows the only one's id.
const pay = {
  query: `mutation Buy($customer: CreateCustomerInput!, $address: CreateAddressInput!) {
    customer: setCustomerForOrder(input: $customer) { ${outcome} }
    address: setOrderShippingAddress(input: $address) { ${outcome} }
    shipping: setOrderShippingMethod(shippingMethodId: ["1"]) { ${outcome} }
    arranged: transitionOrderToState(state: "ArrangingPayment") { ${outcome} }
    order: addPaymentToOrder(input: { method: "test", metadata: {} }) {
      ${outcome}
      ... on Order { id code state totalWithTax currencyCode }
    }
  }`,
  data: z.object({
    customer: accepted,
    address: accepted,
    shipping: accepted,
    arranged: accepted,
    order: z.object({ state: z.string(), totalWithTax: z.int(), currencyCode: z.literal("USD") }),
  }),
};

const shippingAddress = {
  fullName: address.name,
  streetLine1: address.line1,
  city: address.city,
  postalCode: address.postalCode,
  countryCode: address.country,
};

export function checkoutWork(
  endpoint: Pick<Endpoint, "ask" | "post">,
  { shelf, variantIds }: { shelf: Shelf; variantIds: ReadonlyMap<string, string> },
): Work {
  return {
    connections: buyers,
    leavesWork: true,
    async perform() {
      const { skus, totalCents } = shelf.takeBasket();
      const items = skus.map((sku) => ({ productVariantId: variantIds.get(sku), quantity: 1 }));
      const cart = await endpoint.post(
        JSON.stringify({ query: fillCart.query, variables: { items } }),
      );
      readData(cart.body, fillCart.data);
      const token = z.string().parse(cart.headers["vendure-auth-token"]);
      const customer = {
        emailAddress: `${randomUUID()}@example.com`,
        firstName: "Test",
        lastName: "Buyer",
      };
      const variables = { customer, address: shippingAddress };
      const { order } = await endpoint.ask({ ...pay, variables, token });
      expectSame("an order's total", totalCents, order.totalWithTax);
      expectSame("an order's state", "PaymentSettled", order.state);
    },
  };
}
