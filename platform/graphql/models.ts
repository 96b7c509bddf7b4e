// What resolvers give for the types in shared.graphql. Protobuf makes every message field
// optional, so these admit undefined; GraphQL reports one that the schema does not allow.
import type { Address as PostalAddress } from "../address/address.js";
import type { Money as ExactMoney } from "../money/money.js";

export type Money = ExactMoney | undefined;
export type Address = PostalAddress | undefined;
export type PageInfo = { hasNextPage: boolean; endCursor?: string } | undefined;
