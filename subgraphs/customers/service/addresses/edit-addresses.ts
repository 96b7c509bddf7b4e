import { type Address, plainAddress } from "#platform/address/address";
import type { Database, Transaction } from "#platform/db/database";
import { reusedKey } from "#platform/idempotency/keyed-request";
import { notFound } from "#platform/rpc/not-found";
import { refuse } from "#platform/rpc/refusal";
import { newId } from "#platform/validation/ids";
import { withOwnAccount } from "../own-account.js";
import { hashOf } from "../secrets.js";
import { saveAccount } from "../store.js";
import type { Account, Tables } from "../tables.js";
import {
  mostAddresses,
  type SavedAddress,
  withAddress,
  withDefault,
  withoutAddress,
} from "./address-book.js";
import { findAddressSave, insertAddressSave } from "./store.js";

interface Save {
  id?: string;
  address: Address;
  isDefault: boolean;
}

export function saveAddress(
  database: Database<Tables>,
  { accountId, idempotencyKey, ...save }: Save & { accountId: string; idempotencyKey?: string },
): Promise<SavedAddress> {
  return withOwnAccount(database, accountId, async (transaction, locked) => {
    if (idempotencyKey === undefined) {
      return applySave(transaction, locked, save);
    }
    const { sql } = transaction;
    const requestHash = hashOfSave(save);
    const earlier = await findAddressSave(sql, accountId, idempotencyKey);
    if (earlier && earlier.requestHash !== requestHash) {
      throw reusedKey();
    }
    if (earlier) {
      return entryOf(locked, earlier.addressId, "idempotencyKey");
    }
    const saved = await applySave(transaction, locked, save);
    await insertAddressSave(sql, { accountId, idempotencyKey, requestHash, addressId: saved.id });
    return saved;
  });
}

export function setDefaultAddress(database: Database<Tables>, accountId: string, id: string) {
  return withOwnAccount(database, accountId, async (transaction, locked) => {
    const addresses = withDefault(locked.addresses, entryOf(locked, id).id);
    return entryOf(await saveAccount(transaction, locked, { addresses }), id);
  });
}

export function deleteAddress(database: Database<Tables>, accountId: string, id: string) {
  return withOwnAccount(database, accountId, async (transaction, locked) => {
    const removed = entryOf(locked, id);
    await saveAccount(transaction, locked, { addresses: withoutAddress(locked.addresses, id) });
    return removed;
  });
}

async function applySave(transaction: Transaction<Tables>, locked: Account, save: Save) {
  if (save.id === undefined && locked.addresses.length >= mostAddresses) {
    const message = `An address book holds ${mostAddresses} addresses. Remove one first.`;
    throw refuse("CONFLICT", ["address"], message);
  }
  const id = save.id === undefined ? newId("address") : entryOf(locked, save.id).id;
  const addresses = withAddress(locked.addresses, { ...save, id });
  return entryOf(await saveAccount(transaction, locked, { addresses }), id);
}

function entryOf(account: Account, id: string, field = "id"): SavedAddress {
  const entry = account.addresses.find((saved) => saved.id === id);
  if (!entry) {
    throw notFound("address", [field]);
  }
  return entry;
}

function hashOfSave({ id, address, isDefault }: Save): string {
  return hashOf(JSON.stringify([id, plainAddress(address), isDefault]));
}
