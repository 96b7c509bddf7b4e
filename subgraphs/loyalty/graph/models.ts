import type { GraphContext } from "#platform/domain/define-domain";
import type * as messages from "#proto/loyalty/v1/loyalty_pb";
import type { Loaders } from "./loaders.js";

export type Context = GraphContext<typeof messages.LoyaltyService, Loaders>;

export type Customer = { id: string };
export type Order = { id: string };
export type PersonalData = { customerId: string };
export type LoyaltyAccount = messages.Account;
export type LoyaltyEntry = messages.Entry;
export type LoyaltyEntryConnection = messages.EntryPage;
