import { readFile } from "node:fs/promises";
import { makeExecutableSchema } from "@graphql-tools/schema";
import type { GraphQLSchema } from "graphql";
import { accountResolvers } from "./resolvers/account.js";
import { cartResolvers } from "./resolvers/cart.js";
import { catalogResolvers } from "./resolvers/catalog.js";
import { checkoutResolvers } from "./resolvers/checkout.js";
import { countryResolvers } from "./resolvers/countries.js";
import { orderResolvers } from "./resolvers/orders.js";
import { reviewResolvers } from "./resolvers/reviews.js";
import { signInResolvers } from "./resolvers/sign-in.js";
import { valueResolvers } from "./resolvers/values.js";
import { viewerResolvers } from "./resolvers/viewer.js";

export async function loadSchema(): Promise<GraphQLSchema> {
  return makeExecutableSchema({
    typeDefs: await readFile(new URL("schema.graphql", import.meta.url), "utf8"),
    resolvers: [
      accountResolvers,
      cartResolvers,
      catalogResolvers,
      checkoutResolvers,
      countryResolvers,
      orderResolvers,
      reviewResolvers,
      signInResolvers,
      valueResolvers,
      viewerResolvers,
    ],
  });
}
