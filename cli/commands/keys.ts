import { createPublicKey } from "node:crypto";
import { keyIdOf } from "#platform/auth/tokens";
import { readSettings, sharedSettings } from "#platform/config/settings";
import { SetupError } from "#platform/config/setup-error";
import { checkFormat } from "../data/directory.js";
import { isForDevelopment, promoteNextKey, publicKeyOf } from "../data/key-rotation.js";
import { findLauncher } from "../data/lock.js";
import { newSigningKey, randomSecret, type Secrets, secretsFile } from "../data/secrets.js";
import { formatTable } from "../table.js";

/** How long an order token lives by default. */
const longestTokenDays = 90;

export async function listKeys({ dataDir, json }: { dataDir: string; json?: boolean }) {
  const keys = await describeKeys(readSecrets(dataDir));
  const rows = keys.map(({ id, state, replacedAt }) => [id, state, replacedAt ?? ""]);
  const table = formatTable([["ID", "STATE", "REPLACED"], ...rows]);
  console.log(json ? JSON.stringify({ keys }) : table.join("\n"));
}

/** A running shop knows only the keys that it started with, so there the new one has to wait. */
export function rotateKey({ dataDir }: { dataDir: string }): void {
  const secrets = readSecrets(dataDir);
  const { STOA_MODE } = readSettings(sharedSettings, process.env);
  const wasForDevelopment = isForDevelopment(secrets.signingKey);
  const mode = wasForDevelopment ? STOA_MODE : "production";
  const staged = { ...secrets, nextSigningKey: newSigningKey(mode) };
  const isRunning = findLauncher(dataDir) !== undefined;
  secretsFile(dataDir).write(isRunning ? staged : promoteNextKey(staged, randomSecret()));
  const oldTokens =
    wasForDevelopment && mode === "production"
      ? "Tokens and cookies from development then stop working."
      : "Tokens from earlier keys keep working.";
  console.log(`The shop signs with a new key from its next start. ${oldTokens}`);
}

export async function retireKey(options: { dataDir: string; id: string; force?: boolean }) {
  const { dataDir, id, force } = options;
  const secrets = readSecrets(dataDir);
  const key = (await describeKeys(secrets)).find((candidate) => candidate.id === id);
  if (!key?.replacedAt) {
    throw new SetupError(
      `${id} is not a replaced key. Take an accepted one from \`stoa keys list\`.`,
    );
  }
  const safeAt = new Date(Date.parse(key.replacedAt) + longestTokenDays * 86_400_000);
  if (!force && safeAt > new Date()) {
    throw new SetupError(
      `Order tokens from this key may be in use until ${safeAt.toISOString()}. Wait, or add --force to end them.`,
    );
  }
  const earlierKeys = secrets.earlierKeys.filter(({ publicKey }) => publicKey !== key.publicKey);
  secretsFile(dataDir).write({ ...secrets, earlierKeys });
  console.log("The shop refuses this key's tokens from its next start.");
}

function describeKeys({ signingKey, nextSigningKey, earlierKeys }: Secrets) {
  const keys: { state: string; publicKey: string; replacedAt?: string }[] = [
    ...(nextSigningKey ? [{ state: "next", publicKey: publicKeyOf(nextSigningKey) }] : []),
    { state: "signing", publicKey: publicKeyOf(signingKey) },
    ...earlierKeys.map((key) => ({ state: "accepted", ...key })),
  ];
  return Promise.all(
    keys.map(async (key) => ({ id: await keyIdOf(createPublicKey(key.publicKey)), ...key })),
  );
}

function readSecrets(dataDir: string): Secrets {
  checkFormat(dataDir);
  if (process.env.STOA_SIGNING_KEY || findLauncher(dataDir)?.hasGivenKey) {
    throw new SetupError(
      "This shop's key comes from STOA_SIGNING_KEY. Rotate it there, as docs/security.md describes.",
    );
  }
  const secrets = secretsFile(dataDir).read();
  if (!secrets) {
    throw new SetupError(`There is no shop in ${dataDir}. Run \`stoa up\` first, or set --data.`);
  }
  return secrets;
}
