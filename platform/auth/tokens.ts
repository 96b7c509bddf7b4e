import { createPublicKey, type KeyObject } from "node:crypto";
import { Code, ConnectError } from "@connectrpc/connect";
import { calculateJwkThumbprint, errors, jwtVerify, SignJWT } from "jose";
import { LRUCache } from "lru-cache";
import { z } from "zod";
import { type Principal, tokenRoles } from "./principal.js";
import { type StaffRole, staffRolesOf } from "./staff-roles.js";

const issuer = "stoa";
const algorithm = "EdDSA";

export interface Grant {
  role: (typeof tokenRoles)[number];
  id: string;
  /** For staff, who are admins without it. */
  staffRoles?: readonly StaffRole[];
  lifeSeconds: number;
}

export type SignToken = (grant: Grant) => Promise<string>;

/** No token is anonymous. A bad one is UNAUTHENTICATED, even where none was needed. */
export type Authenticate = (token: string | undefined) => Promise<Principal>;

export function createTokenSigner(signingKey: KeyObject): SignToken {
  const keyId = keyIdOf(createPublicKey(signingKey));
  return async ({ role, id, staffRoles, lifeSeconds }) =>
    new SignJWT({ role, roles: staffRoles })
      .setProtectedHeader({ alg: algorithm, kid: await keyId })
      .setIssuer(issuer)
      .setSubject(id)
      .setIssuedAt()
      .setExpirationTime(Math.floor(Date.now() / 1000) + lifeSeconds)
      .sign(signingKey);
}

const claims = z
  .object({
    role: z.enum(tokenRoles),
    roles: z.array(z.string()).optional(),
    sub: z.string(),
    exp: z.number(),
  })
  .transform(({ role, roles, sub, exp }) => {
    const bearer = { id: sub, expiresAt: exp * 1000 };
    return role === "staff"
      ? { ...bearer, role, staffRoles: staffRolesOf(roles) }
      : { ...bearer, role };
  });

export function createAuthenticator(publicKeys: readonly KeyObject[]): Authenticate {
  const keysById = Promise.all(publicKeys.map(async (key) => ({ id: await keyIdOf(key), key })));
  // One request shows the same token to several services, and a signature check is costly.
  const verified = new LRUCache<string, Exclude<Principal, { role: "anonymous" }>>({ max: 10_000 });

  async function findKey({ kid }: { kid?: string }): Promise<KeyObject> {
    const found = (await keysById).find(({ id }) => id === kid);
    if (!found) {
      throw new errors.JWKSNoMatchingKey();
    }
    return found.key;
  }

  return async (token) => {
    if (token === undefined) {
      return { role: "anonymous" };
    }
    const known = verified.get(token);
    if (known && known.expiresAt > Date.now()) {
      return known;
    }
    try {
      const { payload } = await jwtVerify(token, findKey, { issuer, algorithms: [algorithm] });
      const principal = claims.parse(payload);
      verified.set(token, principal);
      return principal;
    } catch (error) {
      throw error instanceof errors.JWTExpired
        ? expiredToken()
        : new ConnectError("The token is not valid.", Code.Unauthenticated);
    }
  };
}

export function expiredToken(): ConnectError {
  return new ConnectError("The token has expired.", Code.Unauthenticated);
}

export function keyIdOf(publicKey: KeyObject): Promise<string> {
  return calculateJwkThumbprint(publicKey);
}
