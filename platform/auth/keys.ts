import {
  createPrivateKey,
  createPublicKey,
  generateKeyPairSync,
  type KeyObject,
} from "node:crypto";
import { z } from "zod";

export function generateKeys(): { signingKey: string; publicKey: string } {
  const { privateKey, publicKey } = generateKeyPairSync("ed25519", {
    privateKeyEncoding: { type: "pkcs8", format: "pem" },
    publicKeyEncoding: { type: "spki", format: "pem" },
  });
  return { signingKey: privateKey, publicKey };
}

export const signingSettings = z.object({
  STOA_SIGNING_KEY: keysSetting(
    createPrivateKey,
    "an Ed25519 private key in PEM form, such as `openssl genpkey -algorithm ed25519` writes",
  )
    .transform(([key]) => key)
    .describe("Signs tokens. Only the domains that issue tokens or call as a service need it."),
});

export const verifyingSettings = z.object({
  STOA_PUBLIC_KEYS: keysSetting(
    createPublicKey,
    "one or more Ed25519 public keys in PEM form, such as `openssl pkey -pubout` writes",
  ).describe("The keys whose tokens are accepted, one PEM block after another."),
});

function keysSetting(read: (pem: string) => KeyObject, error: string) {
  return z.string({ error }).transform((text, context): [KeyObject, ...KeyObject[]] => {
    const [first, ...others] = readKeys(text, read);
    if (!first || [first, ...others].some((key) => key.asymmetricKeyType !== "ed25519")) {
      context.addIssue({ code: "custom", message: error });
      return z.NEVER;
    }
    return [first, ...others];
  });
}

function readKeys(text: string, read: (pem: string) => KeyObject): KeyObject[] {
  // Many places that hold settings take one line only, so a written \n counts as a line end.
  const blocks = text.replaceAll("\\n", "\n").match(/-----BEGIN[\s\S]+?-----END[A-Z ]+-----/g);
  try {
    return (blocks ?? []).map((block) => read(block));
  } catch {
    return [];
  }
}
