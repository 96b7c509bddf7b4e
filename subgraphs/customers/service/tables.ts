import type { Generated, Selectable } from "kysely";
import type { SavedAddress } from "./address-book.js";

export type Account = Selectable<Tables["accounts"]>;

export interface Tables {
  accounts: {
    id: string;
    version: Generated<number>;
    role: "customer" | "staff";
    email: string;
    name: string;
    searchText: string;
    passwordHash: string;
    addresses: Generated<SavedAddress[]>;
    defaultAddressChangedAt: Date | null;
    createdAt: Generated<Date>;
  };
  erasedAccounts: { id: string; version: number };
  addressSaves: {
    accountId: string;
    idempotencyKey: string;
    requestHash: string;
    addressId: string;
    expiresAt: Date;
  };
  sessions: {
    id: string;
    accountId: string;
    startedAt: Generated<Date>;
    refreshedAt: Date | null;
    expiresAt: Date;
  };
  refreshTokens: {
    hash: string;
    sessionId: string;
    salt: string;
    spentAt: Date | null;
    expiresAt: Date;
  };
  passwordResets: { id: string; accountId: string; expiresAt: Date };
  passwordResetTokens: { hash: string; resetId: string };
}
