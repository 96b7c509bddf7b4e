import { createHash, createPrivateKey, type KeyObject, randomBytes } from "node:crypto";
import { type Environment, readSettings } from "../config/settings.js";
import { SetupError } from "../config/setup-error.js";
import { signingSettings } from "./keys.js";

// A development secret carries its mark inside it, so production knows it wherever it is copied.
export const developmentSecretPrefix = "development-";

const randomSeedBytes = 24;
// The PKCS #8 form of an Ed25519 key is these bytes, then its 32-byte seed (RFC 8410).
const seedPrefix = Buffer.from("302e020100300506032b657004220420", "hex");

/** A signing key whose seed ends in a checksum of its first 192 random bits. */
export function generateDevelopmentKey(): string {
  const random = randomBytes(randomSeedBytes);
  const key = Buffer.concat([seedPrefix, random, markOf(random)]);
  return createPrivateKey({ key, format: "der", type: "pkcs8" })
    .export({ format: "pem", type: "pkcs8" })
    .toString();
}

export function isDevelopmentKey(signingKey: KeyObject): boolean {
  const seed = Buffer.from(signingKey.export({ format: "jwk" }).d ?? "", "base64url");
  return seed.subarray(randomSeedBytes).equals(markOf(seed.subarray(0, randomSeedBytes)));
}

export function refuseDevelopmentSecrets(environment: Environment): void {
  if (environment.STOA_MODE !== "production") {
    return;
  }
  const { STOA_SIGNING_KEY: key } = readSettings(signingSettings.partial(), environment);
  if (key && isDevelopmentKey(key)) {
    throw madeInDevelopment("signing key", "STOA_SIGNING_KEY");
  }
  for (const setting of ["STOA_SESSION_SECRET", "STOA_FORWARDING_SECRET"]) {
    if (environment[setting]?.startsWith(developmentSecretPrefix)) {
      throw madeInDevelopment("secret", setting);
    }
  }
}

function madeInDevelopment(what: string, setting: string): SetupError {
  return new SetupError(
    `Production refuses a ${what} that was made in development. Set ${setting} to a new one, or run \`STOA_MODE=production stoa keys rotate\`.`,
  );
}

function markOf(random: Buffer): Buffer {
  return createHash("sha256").update("stoa development key").update(random).digest().subarray(0, 8);
}
