import type { GraphContext } from "#platform/domain/define-domain";
import type * as accounts from "#proto/customers/v1/accounts_pb";
import type * as addresses from "#proto/customers/v1/addresses_pb";
import type * as apiKeys from "#proto/customers/v1/api_keys_pb";
import type { CustomersService } from "#proto/customers/v1/customers_pb";
import type { Loaders } from "./loaders.js";

export type Context = GraphContext<typeof CustomersService, Loaders>;

export type ApiKey = apiKeys.ApiKey;
export type Customer = accounts.Customer;
export type Order = { id: string; customerId?: string | null };
export type PersonalData = accounts.PersonalData;
export type SessionRecord = accounts.SessionRecord;
export type SavedAddress = addresses.SavedAddress;
