import { timestampFromDate, timestampNow } from "@bufbuild/protobuf/wkt";
import type { Selectable } from "kysely";
import { StaffRole } from "#proto/customers/v1/accounts_pb";
import type { Account, ApiKey, Tables } from "./tables.js";

export function toCustomer({ id, email, name, role, staffRoles, addresses, createdAt }: Account) {
  return {
    id,
    email,
    name,
    isStaff: role === "staff",
    staffRoles: staffRoles.map((name) => StaffRole[name]),
    addresses,
    createdAt: timestampFromDate(createdAt),
  };
}

export type Replicated = Pick<
  Account,
  "id" | "version" | "email" | "name" | "addresses" | "defaultAddressChangedAt"
>;

export function toCustomerState(account: Replicated) {
  const { id, version, email, name, addresses } = account;
  const defaultAddressChangedAt = toOptionalTimestamp(account.defaultAddressChangedAt);
  return { id, version, email, name, addresses, defaultAddressChangedAt };
}

export function toErasedState({ id, version }: Tables["erasedAccounts"]) {
  return { id, version, erased: true };
}

export function toPersonalData(
  account: Account,
  sessions: Selectable<Tables["sessions"]>[],
  oidcIdentities: { issuer: string; subject: string }[],
) {
  return {
    customerId: account.id,
    exportedAt: timestampNow(),
    account: toCustomer(account),
    oidcIdentities,
    sessions: sessions.map(({ startedAt, refreshedAt, expiresAt }) => ({
      startedAt: timestampFromDate(startedAt),
      refreshedAt: toOptionalTimestamp(refreshedAt),
      expiresAt: timestampFromDate(expiresAt),
    })),
  };
}

export function toApiKey(key: ApiKey) {
  return {
    id: key.id,
    name: key.name,
    roles: key.roles.map((name) => StaffRole[name]),
    hint: key.hint,
    createdAt: timestampFromDate(key.createdAt),
    expiresAt: toOptionalTimestamp(key.expiresAt),
    lastUsedAt: toOptionalTimestamp(key.lastUsedAt),
    revokedAt: toOptionalTimestamp(key.revokedAt),
  };
}

function toOptionalTimestamp(date: Date | null) {
  return date ? timestampFromDate(date) : undefined;
}
