import type { Generated, Kysely, Selectable } from "kysely";
import type { StaffRole } from "#platform/auth/staff-roles";
import type { SavedAddress } from "./addresses/address-book.js";

export type Account = Selectable<Tables["accounts"]>;
export type ApiKey = Selectable<Tables["apiKeys"]>;

export type Db = Kysely<Tables>;

export interface Tables {
  accounts: {
    id: string;
    version: Generated<number>;
    role: "customer" | "staff";
    staffRoles: Generated<StaffRole[]>;
    email: string;
    /** By a reset mail or an OIDC issuer. Anyone can register with any email. */
    isEmailProven: Generated<boolean>;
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
  apiKeys: {
    id: string;
    name: string;
    roles: StaffRole[];
    hash: string;
    hint: string;
    createdAt: Generated<Date>;
    expiresAt: Date | null;
    lastUsedAt: Date | null;
    revokedAt: Date | null;
  };
  oidcIdentities: { issuer: string; subject: string; accountId: string };
  knownClients: { accountId: string; addressHash: string; expiresAt: Date };
  passwordResets: { id: string; accountId: string; expiresAt: Date };
  passwordResetTokens: { hash: string; resetId: string };
}
