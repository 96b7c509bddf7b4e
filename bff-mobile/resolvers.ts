import { GraphQLError, GraphQLScalarType } from "graphql";
import type { Pictured } from "./images.js";
import type { Context } from "./models.js";
import { accountMutations } from "./mutations/account.js";
import { cartMutations } from "./mutations/cart.js";
import { orderMutations } from "./mutations/orders.js";
import { cart } from "./screens/cart.js";
import { checkout } from "./screens/checkout.js";
import { feed } from "./screens/feed.js";
import { filters } from "./screens/filters.js";
import { home } from "./screens/home.js";
import { order, watchOrder } from "./screens/order.js";
import { orders } from "./screens/order-history.js";
import { product } from "./screens/product.js";
import { reviews } from "./screens/reviews.js";
import type { Resolvers } from "./types.generated.js";

/** A JSON number has already been through a float, so only text is taken. */
const decimal = new GraphQLScalarType({
  name: "Decimal",
  parseValue(value) {
    if (typeof value !== "string") {
      throw new GraphQLError('Write a decimal as a string, such as "19.99".');
    }
    return value;
  },
});

export const resolvers: Resolvers = {
  Query: { home, feed, filters, product, reviews, cart, checkout, order, orders },
  Mutation: { ...accountMutations, ...cartMutations, ...orderMutations },
  Subscription: {
    orderUpdated: { subscribe: (_root, { id }, context) => watchOrder(id, context) },
  },
  ProductCard: { image },
  ProductScreen: { image },
  Variant: { image },
  CartLine: { image },
  OrderLine: { image },
  Decimal: decimal,
};

function image(owner: Pictured, { width }: { width: number }, { imageUrl }: Context) {
  return imageUrl(owner, width);
}
