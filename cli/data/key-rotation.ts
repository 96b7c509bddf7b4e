import { createPrivateKey, createPublicKey } from "node:crypto";
import { isDevelopmentKey } from "#platform/auth/development-secrets";
import type { Secrets } from "./secrets.js";

export function publicKeyOf(signingKey: string): string {
  return createPublicKey(signingKey).export({ type: "spki", format: "pem" }).toString();
}

export function isForDevelopment(signingKey: string): boolean {
  return isDevelopmentKey(createPrivateKey(signingKey));
}

/**
 * Puts the waiting key to use, and keeps only the public half of the one that it replaces. A shop
 * that leaves development takes none of its keys along.
 */
export function promoteNextKey(secrets: Secrets, newSessionSecret: string): Secrets {
  const { nextSigningKey: signingKey, ...kept } = secrets;
  if (signingKey === undefined) {
    return secrets;
  }
  if (isForDevelopment(kept.signingKey) && !isForDevelopment(signingKey)) {
    return { ...kept, signingKey, sessionSecret: newSessionSecret, earlierKeys: [] };
  }
  const replaced = {
    publicKey: publicKeyOf(kept.signingKey),
    replacedAt: new Date().toISOString(),
  };
  return { ...kept, signingKey, earlierKeys: [replaced, ...kept.earlierKeys] };
}
