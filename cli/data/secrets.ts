import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import {
  developmentSecretPrefix,
  generateDevelopmentKey,
} from "#platform/auth/development-secrets";
import { generateKeys } from "#platform/auth/keys";
import type { SharedSettings } from "#platform/config/settings";
import { SetupError } from "#platform/config/setup-error";
import { checkFormat } from "./directory.js";
import { jsonFile } from "./json-file.js";
import { promoteNextKey } from "./key-rotation.js";

export const secretsSchema = z.object({
  signingKey: z.string(),
  /** Takes over at the next start. */
  nextSigningKey: z.string().optional(),
  /** Their tokens are still accepted. Newest first. */
  earlierKeys: z
    .array(z.object({ publicKey: z.string(), replacedAt: z.iso.datetime() }))
    .default([]),
  sessionSecret: z.string(),
  postgresPassword: z.string(),
  natsPassword: z.string(),
  /** The password of each domain's database role is derived from it. */
  roleSecret: z.string(),
});

export type Secrets = z.output<typeof secretsSchema>;

type Mode = SharedSettings["STOA_MODE"];

/** To rewrite a newer directory's file would drop the fields that this release does not know. */
export function secretsFile(dataDir: string) {
  checkFormat(dataDir);
  return jsonFile(join(dataDir, "secrets.json"), secretsSchema);
}

/** The caller holds the directory's lock. */
export function ensureSecrets(dataDir: string, mode: Mode): Secrets {
  const file = secretsFile(dataDir);
  const stored = file.read();
  if (stored) {
    const current = promoteNextKey(stored, randomSecret());
    if (current !== stored) {
      file.write(current);
    }
    return current;
  }
  if (existsSync(join(dataDir, "postgres", "data"))) {
    throw new SetupError(
      `${file.path} is missing, and it holds the database's password. ` +
        "Restore it, or choose another --data.",
    );
  }
  const made = generateSecrets(mode);
  file.write(made);
  return made;
}

export function generateSecrets(mode: Mode): Secrets {
  return {
    signingKey: newSigningKey(mode),
    earlierKeys: [],
    sessionSecret: `${mode === "production" ? "" : developmentSecretPrefix}${randomSecret()}`,
    postgresPassword: randomSecret(),
    natsPassword: randomSecret(),
    roleSecret: randomSecret(),
  };
}

export function newSigningKey(mode: Mode): string {
  return mode === "production" ? generateKeys().signingKey : generateDevelopmentKey();
}

export function randomSecret(): string {
  return randomBytes(32).toString("hex");
}
