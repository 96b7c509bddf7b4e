import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { generateKeys } from "#platform/auth/keys";
import { SetupError } from "#platform/config/setup-error";
import { jsonFile } from "./json-file.js";

const secrets = z.object({
  signingKey: z.string(),
  sessionSecret: z.string(),
  postgresPassword: z.string(),
  natsPassword: z.string(),
  /** The password of each domain's database role is derived from it. */
  roleSecret: z.string(),
});

export type Secrets = z.output<typeof secrets>;

export function secretsFile(dataDir: string) {
  return jsonFile(join(dataDir, "secrets.json"), secrets);
}

/** The caller holds the directory's lock. */
export function ensureSecrets(dataDir: string): Secrets {
  const file = secretsFile(dataDir);
  const stored = file.read();
  if (stored) {
    return stored;
  }
  if (existsSync(join(dataDir, "postgres", "data"))) {
    throw new SetupError(
      `${file.path} is missing, and it holds the database's password. ` +
        "Restore it, or choose another --data.",
    );
  }
  const made = {
    signingKey: generateKeys().signingKey,
    sessionSecret: randomSecret(),
    postgresPassword: randomSecret(),
    natsPassword: randomSecret(),
    roleSecret: randomSecret(),
  };
  file.write(made);
  return made;
}

export function randomSecret(): string {
  return randomBytes(32).toString("hex");
}
