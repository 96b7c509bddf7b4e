import { timestampFromDate, timestampNow } from "@bufbuild/protobuf/wkt";
import type { Selectable } from "kysely";
import type { Account, Tables } from "./tables.js";

export function toCustomer({ id, email, name, role, addresses, createdAt }: Account) {
  return {
    id,
    email,
    name,
    isStaff: role === "staff",
    addresses,
    createdAt: timestampFromDate(createdAt),
  };
}

export function toCustomerState(account: Account) {
  const { id, version, email, name, addresses } = account;
  const defaultAddressChangedAt = toOptionalTimestamp(account.defaultAddressChangedAt);
  return { id, version, email, name, addresses, defaultAddressChangedAt };
}

export function toErasedState({ id, version }: Tables["erasedAccounts"]) {
  return { id, version, erased: true };
}

export function toPersonalData(account: Account, sessions: Selectable<Tables["sessions"]>[]) {
  return {
    customerId: account.id,
    exportedAt: timestampNow(),
    account: toCustomer(account),
    sessions: sessions.map(({ startedAt, refreshedAt, expiresAt }) => ({
      startedAt: timestampFromDate(startedAt),
      refreshedAt: toOptionalTimestamp(refreshedAt),
      expiresAt: timestampFromDate(expiresAt),
    })),
  };
}

function toOptionalTimestamp(date: Date | null) {
  return date ? timestampFromDate(date) : undefined;
}
