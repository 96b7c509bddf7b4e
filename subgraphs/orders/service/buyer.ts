import { Code, ConnectError } from "@connectrpc/connect";
import type { Address } from "#platform/address/address";
import type { Runtime } from "#platform/domain/runtime";
import type { VerifiedCall } from "#platform/rpc/method";
import { isOutage } from "#platform/rpc/refusal";
import { CustomersService } from "#proto/customers/v1/customers_pb";
import { defaultAddressOf, findReplica, type Replica, toReplica } from "./replica.js";
import type { Tables } from "./tables.js";

const ownerPatienceMs = 500;

export interface Buyer {
  customerId?: string;
  email?: string;
  address?: Address;
  /** The customer's version, where the address is their saved one. */
  replicaVersion?: number;
}

export type IdentifyBuyer = (
  given: { email?: string; shippingAddress?: Address },
  call: VerifiedCall,
) => Promise<Buyer>;

/** What the buyer gives comes first; for a customer, the replica fills in the rest. */
export function createBuyerIdentifier(runtime: Runtime<Tables>): IdentifyBuyer {
  const customers = runtime.serviceClient(CustomersService);

  /** Someone who registered or saved their first address a moment ago is not in the replica yet. */
  async function askOwner(id: string, call: VerifiedCall): Promise<Replica | undefined> {
    try {
      const deadline = Date.now() + ownerPatienceMs;
      const { customer } = await customers.getCustomerState({ id }, { ...call, deadline });
      return customer && toReplica(customer);
    } catch (error) {
      if (!isOutage(error)) {
        throw error;
      }
      return undefined;
    }
  }

  return async ({ email, shippingAddress }, call) => {
    if (call.principal.role !== "customer") {
      return { email, address: shippingAddress };
    }
    const customerId = call.principal.id;
    const stored = await findReplica(runtime.database.sql, customerId);
    const isEnough = stored && (shippingAddress ?? defaultAddressOf(stored));
    const replica = isEnough ? stored : ((await askOwner(customerId, call)) ?? stored);
    if (replica?.erased) {
      throw new ConnectError("This account has been erased.", Code.Unauthenticated);
    }
    const saved = shippingAddress ? undefined : defaultAddressOf(replica);
    return {
      customerId,
      email: email ?? replica?.email ?? undefined,
      address: shippingAddress ?? saved,
      replicaVersion: saved && replica?.version,
    };
  };
}
