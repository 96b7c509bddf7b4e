import { timestampDate, timestampFromDate } from "@bufbuild/protobuf/wkt";
import { type Address, plainAddress } from "#platform/address/address";
import { json } from "#platform/db/expressions";
import { isInScan, type Scan } from "#platform/db/scan";
import type { CustomerState } from "#proto/customers/v1/customers_pb";
import type { Db, Tables } from "./tables.js";

/** What orders knows of a customer, so that checkout does not need the customers domain. */
export type Replica = Tables["customerReplicas"];

export function toReplica(customer: CustomerState): Replica {
  const { id, version, erased, defaultAddressChangedAt: changedAt } = customer;
  return {
    id,
    version,
    erased,
    email: customer.email || null,
    name: customer.name || null,
    addresses: customer.addresses.flatMap(({ id, isDefault, address }) =>
      address ? [{ id, isDefault, address: plainAddress(address) }] : [],
    ),
    defaultAddressChangedAt: changedAt ? timestampDate(changedAt) : null,
  };
}

export function toCustomerState(replica: Replica) {
  const { email, name, defaultAddressChangedAt: changedAt } = replica;
  return {
    ...replica,
    email: email ?? "",
    name: name ?? "",
    defaultAddressChangedAt: changedAt ? timestampFromDate(changedAt) : undefined,
  };
}

export function defaultAddressOf(replica: Replica | undefined): Address | undefined {
  return replica?.addresses.find(({ isDefault }) => isDefault)?.address;
}

export function findReplica(db: Db, id: string): Promise<Replica | undefined> {
  return db.selectFrom("customerReplicas").selectAll().where("id", "=", id).executeTakeFirst();
}

export function scanReplicas(db: Db, scan: Scan): Promise<Replica[]> {
  return db
    .selectFrom("customerReplicas")
    .selectAll()
    .where(isInScan("id", scan))
    .orderBy("id")
    .limit(scan.first + 1)
    .execute();
}

export async function deleteReplica(db: Db, { id, version }: Replica): Promise<void> {
  await db
    .deleteFrom("customerReplicas")
    .where("id", "=", id)
    .where("version", "=", version)
    .execute();
}

/** A stored version above `upTo` stays as it is. */
export async function saveReplica(
  db: Db,
  replica: Replica,
  upTo = replica.version - 1,
): Promise<void> {
  const row = { ...replica, addresses: json(replica.addresses) };
  await db
    .insertInto("customerReplicas")
    .values(row)
    .onConflict((conflict) =>
      conflict.column("id").doUpdateSet(row).where("customerReplicas.version", "<=", upTo),
    )
    .execute();
}
