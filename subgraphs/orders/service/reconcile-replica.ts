import { create, equals } from "@bufbuild/protobuf";
import { readSettings } from "#platform/config/settings";
import type { Runtime } from "#platform/domain/runtime";
import { newCall } from "#platform/rpc/call";
import { createWorker, type Worker } from "#platform/runtime/worker";
import {
  type CustomerState,
  CustomerStateSchema,
  CustomersService,
} from "#proto/customers/v1/customers_pb";
import { followCustomer } from "./follow-customer.js";
import {
  deleteReplica,
  findReplica,
  type Replica,
  scanReplicas,
  toCustomerState,
  toReplica,
} from "./replica.js";
import { ordersSettings } from "./settings.js";
import type { Tables } from "./tables.js";

const first = 250;

/** Compares the whole customer replica with its owner now and then, and repairs what differs. */
export function createReplicaReconciler(runtime: Runtime<Tables>): Worker {
  const { database, environment, log } = runtime;
  const seconds = readSettings(ordersSettings, environment).STOA_REPLICA_RECONCILE_SECONDS;
  const customers = runtime.serviceClient(CustomersService);
  let hasRested = false;

  async function* differingIds(stopping: AbortSignal): AsyncIterable<string> {
    let after: string | undefined;
    do {
      const { records, pageInfo } = await customers.listCustomerStates({ first, after }, newCall());
      const stored = await scanReplicas(database.sql, { first, ids: records.map(idOf) });
      const byId = new Map(stored.map((replica) => [replica.id, replica]));
      yield* records.filter((owned) => !isCopy(byId.get(owned.id), owned)).map(idOf);
      after = pageInfo?.hasNextPage ? pageInfo.endCursor : undefined;
    } while (after !== undefined && !stopping.aborted);
  }

  async function* ownerlessIds(stopping: AbortSignal): AsyncIterable<string> {
    let after: string | undefined;
    do {
      const ids = (await scanReplicas(database.sql, { first, after })).slice(0, first).map(idOf);
      const { records } = await customers.listCustomerStates({ first, ids }, newCall());
      const owned = new Set(records.map(idOf));
      yield* ids.filter((id) => !owned.has(id));
      after = ids[first - 1];
    } while (after !== undefined && !stopping.aborted);
  }

  /** The replica is read first. So if it is ahead of the owner, that is damage and not a race. */
  async function repair(id: string): Promise<void> {
    const stored = await findReplica(database.sql, id);
    const { customer } = await customers.getCustomerState({ id }, newCall());
    // An erasure stands even if the owner has gone back to a backup from before it.
    const isErasedSince = stored?.erased && stored.version > (customer?.version ?? 0);
    if (isErasedSince || (customer && isCopy(stored, customer))) {
      return;
    }
    if (customer) {
      const upTo = Math.max(customer.version, stored?.version ?? 0);
      await database.transaction((transaction) =>
        followCustomer(transaction, toReplica(customer), upTo),
      );
    } else if (stored) {
      await deleteReplica(database.sql, stored);
    }
    log.info({ customerId: id }, "repaired the customer replica");
  }

  return createWorker({
    name: "reconcile-replica",
    intervalMs: seconds * 1000,
    async run(stopping) {
      // At the start the owner may not be up yet, and the events are about to come anyway.
      const walks = hasRested ? [differingIds, ownerlessIds] : [];
      hasRested = true;
      for (const walk of walks) {
        for await (const id of walk(stopping)) {
          stopping.throwIfAborted();
          await repair(id);
        }
      }
    },
  });
}

function isCopy(stored: Replica | undefined, owned: CustomerState): boolean {
  const copy = stored && create(CustomerStateSchema, toCustomerState(stored));
  return copy !== undefined && equals(CustomerStateSchema, copy, owned);
}

function idOf({ id }: { id: string }): string {
  return id;
}
