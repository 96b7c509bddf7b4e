import { databaseUrlSetting, readSettings } from "#platform/config/settings";
import { domains } from "../../subgraphs/registry.js";
import { provisionDatabases } from "../postgres/provision.js";
import { launcherSettings, roleSecretSetting } from "../supervisor/settings.js";

const provisionSettings = launcherSettings.pick({ STOA_DATABASE_PREFIX: true }).extend({
  STOA_DATABASE_URL: databaseUrlSetting,
  STOA_ROLE_SECRET: roleSecretSetting,
});

export async function provision(): Promise<void> {
  const settings = readSettings(provisionSettings, process.env);
  await provisionDatabases({
    adminUrl: settings.STOA_DATABASE_URL,
    domains: domains.map(({ name }) => name),
    prefix: settings.STOA_DATABASE_PREFIX,
    secret: settings.STOA_ROLE_SECRET,
  });
  console.log(`Each of the ${domains.length} domains has its database and its role.`);
}
