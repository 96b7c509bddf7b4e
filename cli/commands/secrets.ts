import { generateKeys } from "#platform/auth/keys";
import { componentSetting, readSettings } from "#platform/config/settings";
import { domains } from "../../subgraphs/registry.js";
import { randomSecret } from "../data/secrets.js";
import { domainDatabaseUrl } from "../postgres/provision.js";
import { launcherSettings } from "../supervisor/settings.js";

/** Prints NAME=value lines that both Compose and `kubectl --from-env-file` read as they are. */
export function printSecrets(): void {
  const settings = readSettings(launcherSettings, process.env);
  const { signingKey, publicKey } = generateKeys();
  const postgresPassword = randomSecret();
  // NATS reads a variable as it reads its configuration, where a leading digit starts a number.
  const natsPassword = `n${randomSecret()}`;
  const {
    STOA_DATABASE_URL: adminUrl = `postgres://postgres:${postgresPassword}@postgres:5432/postgres`,
    STOA_NATS_URL = `nats://stoa:${natsPassword}@nats:4222`,
    STOA_DATABASE_PREFIX: prefix,
  } = settings;
  const secret = randomSecret();
  const databaseUrls = domains.map(({ name }) => [
    componentSetting(name, "DATABASE_URL"),
    domainDatabaseUrl(name, { adminUrl, prefix, secret }),
  ]);
  const values: Record<string, string> = {
    STOA_SIGNING_KEY: signingKey,
    STOA_PUBLIC_KEYS: publicKey,
    STOA_SESSION_SECRET: randomSecret(),
    STOA_FORWARDING_SECRET: randomSecret(),
    STOA_NATS_URL,
    STOA_DATABASE_URL: adminUrl,
    STOA_DATABASE_PREFIX: prefix,
    STOA_ROLE_SECRET: secret,
    ...Object.fromEntries(databaseUrls),
    POSTGRES_PASSWORD: postgresPassword,
    NATS_PASSWORD: natsPassword,
    GRAFANA_PASSWORD: randomSecret(),
  };
  for (const [name, value] of Object.entries(values)) {
    console.log(`${name}=${value.trim().replaceAll("\n", "\\n")}`);
  }
}
