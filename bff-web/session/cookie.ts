import { hkdfSync } from "node:crypto";
import { parseCookie, stringifySetCookie } from "cookie";
import { EncryptJWT, jwtDecrypt } from "jose";
import { type SessionState, sessionState } from "./state.js";

/** Browsers drop a cookie of over 4096 bytes, attributes included. */
const largestValue = 3800;
const shortestLifeMs = 90 * 86_400_000;

export interface SessionCookie {
  /** A cookie that is absent, altered or expired gives an empty state. */
  read(header: string | undefined): Promise<{ state: SessionState; hasOldSecret: boolean }>;
  /** A Set-Cookie header. For an empty state, it removes the cookie. */
  write(state: SessionState): Promise<string>;
}

export function createSessionCookie(options: {
  name: string;
  secret: string;
  oldSecrets?: readonly string[];
  isSecure?: boolean;
}): SessionCookie {
  const { secret, oldSecrets = [], isSecure = false } = options;
  // The prefix keeps a sibling subdomain from planting a session of its choice.
  const name = isSecure ? `__Host-${options.name}` : options.name;
  const attributes = {
    name,
    path: "/",
    httpOnly: true,
    sameSite: "lax",
    secure: isSecure,
  } as const;
  const currentKey = keyFrom(secret, options.name);
  const keys = [currentKey, ...oldSecrets.map((old) => keyFrom(old, options.name))];

  return {
    async read(header = "") {
      const value = parseCookie(header)[name];
      for (const key of keys) {
        const state = value && (await unseal(value, key));
        if (state) {
          return { state, hasOldSecret: key !== currentKey };
        }
      }
      return { state: {}, hasOldSecret: false };
    },
    async write(state) {
      if (!state.account && !state.cart && !state.guestOrders?.length) {
        return stringifySetCookie({ ...attributes, value: "", maxAge: 0 });
      }
      const lifeMs = Math.max(shortestLifeMs, (state.account?.refreshExpiresAt ?? 0) - Date.now());
      const maxAge = Math.ceil(lifeMs / 1000);
      const value = await seal(state, currentKey, maxAge);
      return stringifySetCookie({ ...attributes, value, maxAge });
    },
  };
}

/** Each cookie name has its own key, so that one kind of session cannot pass as another. */
function keyFrom(secret: string, name: string): Uint8Array {
  return new Uint8Array(hkdfSync("sha256", secret, "", `stoa cookie ${name}`, 32));
}

/** Leaves out the oldest guest orders until the rest fits. */
async function seal(state: SessionState, key: Uint8Array, lifeSeconds: number): Promise<string> {
  const value = await new EncryptJWT(state)
    .setProtectedHeader({ alg: "dir", enc: "A256GCM" })
    .setExpirationTime(`${lifeSeconds}s`)
    .encrypt(key);
  if (value.length <= largestValue) {
    return value;
  }
  if (!state.guestOrders?.length) {
    throw new RangeError(
      `Expected at most ${largestValue} bytes of cookie, but got ${value.length}.`,
    );
  }
  return seal({ ...state, guestOrders: state.guestOrders.slice(0, -1) }, key, lifeSeconds);
}

async function unseal(value: string, key: Uint8Array): Promise<SessionState | undefined> {
  try {
    const { payload } = await jwtDecrypt(value, key, {
      keyManagementAlgorithms: ["dir"],
      contentEncryptionAlgorithms: ["A256GCM"],
    });
    return sessionState.parse(payload);
  } catch {
    return undefined;
  }
}
