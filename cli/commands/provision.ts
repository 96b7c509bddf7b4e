import { z } from "zod";
import { databaseUrlSetting, readSettings } from "#platform/config/settings";
import { domains } from "../../subgraphs/registry.js";
import { provisionDatabases } from "../postgres/provision.js";
import { launcherSettings } from "../supervisor/settings.js";

const error = "the value that `stoa secrets` printed";

const provisionSettings = launcherSettings.pick({ STOA_DATABASE_PREFIX: true }).extend({
  STOA_DATABASE_URL: databaseUrlSetting,
  STOA_ROLE_SECRET: z.string({ error }).min(32, { error }),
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
