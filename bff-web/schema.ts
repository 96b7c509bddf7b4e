import { readFile } from "node:fs/promises";
import { makeExecutableSchema } from "@graphql-tools/schema";
import type { GraphQLSchema } from "graphql";
import { accountResolvers } from "./resolvers/account.js";
import { addressResolvers } from "./resolvers/addresses.js";
import { cartResolvers } from "./resolvers/cart.js";
import { checkoutResolvers } from "./resolvers/checkout.js";
import { listingResolvers } from "./resolvers/listing.js";
import { orderResolvers } from "./resolvers/orders.js";
import { productResolvers } from "./resolvers/product.js";
import { reviewResolvers } from "./resolvers/reviews.js";
import { signInResolvers } from "./resolvers/sign-in.js";
import { valueResolvers } from "./resolvers/values.js";
import { viewerResolvers } from "./resolvers/viewer.js";

export async function loadSchema(): Promise<GraphQLSchema> {
  return makeExecutableSchema({
    typeDefs: await readFile(new URL("schema.graphql", import.meta.url), "utf8"),
    resolvers: [
      accountResolvers,
      addressResolvers,
      cartResolvers,
      checkoutResolvers,
      listingResolvers,
      orderResolvers,
      productResolvers,
      reviewResolvers,
      signInResolvers,
      valueResolvers,
      viewerResolvers,
    ],
  });
}
