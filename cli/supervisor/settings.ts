import { createPublicKey } from "node:crypto";
import { z } from "zod";
import { signingSettings, verifyingSettings } from "#platform/auth/keys";
import {
  componentSetting,
  databaseUrlSetting,
  type Environment,
  givenRpcUrl,
  natsUrlSetting,
  readSetting,
  readSettings,
  sharedSettings,
} from "#platform/config/settings";
import { protocolOf } from "#platform/rpc/settings";
import { readTls, type Tls } from "#platform/rpc/tls";
import { telemetrySettings } from "#platform/telemetry/settings";
import { components } from "../components.js";
import type { Secrets } from "../data/secrets.js";

const optionalDomains = components
  .filter(({ isDomain, essential }) => isDomain && !essential)
  .map(({ name }) => name);

const printed = { error: "the value that `stoa secrets` printed" };

export const roleSecretSetting = z.string(printed).min(32, printed);

export const launcherSettings = z.object({
  STOA_DATABASE_URL: databaseUrlSetting
    .optional()
    .describe("A PostgreSQL server to use, as a user who may create roles and databases."),
  STOA_DATABASE_PREFIX: z
    .string()
    .regex(/^[a-z][a-z0-9_]{0,29}$/, {
      error: "a lower-case letter, then up to 29 more letters, digits or underscores",
    })
    .default("stoa")
    .describe("Starts the name of each domain's database and role."),
  STOA_ROLE_SECRET: roleSecretSetting
    .optional()
    .describe("What `stoa provision` derives the password of each domain's role from."),
  STOA_CACHE_DIR: z
    .string()
    .optional()
    .describe(
      "Holds the fetched NATS and the built backends. When unset it is `$XDG_CACHE_HOME/stoa`, or `~/.cache/stoa`.",
    ),
  STOA_NATS_URL: natsUrlSetting
    .optional()
    .describe("A NATS server to use, with JetStream on, or a list of the nodes of a cluster."),
  STOA_SESSION_SECRET: z
    .string()
    .min(32, { error: "32 or more random characters" })
    .optional()
    .describe("Protects session cookies."),
  STOA_SKIP: z
    .string()
    .transform((list) => list.split(/[\s,]+/).filter(Boolean))
    .refine((names) => names.every((name) => optionalDomains.includes(name)), {
      error: `any of ${optionalDomains.join(", ")}, with commas between them`,
    })
    .default([])
    .describe("Optional domains that `stoa up` leaves out, with commas between them."),
});

const allSettings = sharedSettings
  .extend(launcherSettings.shape)
  .extend(telemetrySettings.shape)
  .extend(signingSettings.partial().shape)
  .extend(verifyingSettings.partial().shape);

export type LaunchSettings = z.output<typeof allSettings> & {
  /** The domains that were given no database of their own. */
  domainsToProvision: string[];
  /** The addresses of the services that run elsewhere, by domain. */
  givenRpcUrls: ReadonlyMap<string, string>;
  tls: Tls;
};

/** Checks every setting that the launcher knows, so that a bad one starts nothing. */
export function readLaunchSettings(environment: Environment): LaunchSettings {
  const hasDatabase = (domain: string) =>
    readSetting(
      componentSetting(domain, "DATABASE_URL"),
      databaseUrlSetting.optional(),
      environment,
    );
  const givenRpcUrls = components.flatMap(({ name, isDomain }) => {
    const url = isDomain && givenRpcUrl(name, environment);
    return url ? [[name, url] as const] : [];
  });
  for (const { name } of components) {
    protocolOf(name, environment);
  }
  return {
    ...readSettings(allSettings, environment),
    tls: readTls(environment),
    givenRpcUrls: new Map(givenRpcUrls),
    domainsToProvision: components
      .filter(({ name, isDomain }) => isDomain && !hasDatabase(name))
      .map(({ name }) => name),
  };
}

/** The keys that were given, or else the stored ones. The shop always accepts what it signs. */
export function keySettings(environment: Environment, secrets: Secrets): Environment {
  const STOA_SIGNING_KEY = environment.STOA_SIGNING_KEY || secrets.signingKey;
  const signingKey = readSettings(signingSettings, { STOA_SIGNING_KEY }).STOA_SIGNING_KEY;
  const publicKey = createPublicKey(signingKey).export({ type: "spki", format: "pem" });
  const earlierKeys = environment.STOA_SIGNING_KEY ? [] : secrets.earlierKeys;
  const accepted = [publicKey, ...earlierKeys.map((key) => key.publicKey)].join("");
  return {
    STOA_SIGNING_KEY,
    STOA_PUBLIC_KEYS: `${accepted}${environment.STOA_PUBLIC_KEYS ?? ""}`,
    STOA_SESSION_SECRET: environment.STOA_SESSION_SECRET || secrets.sessionSecret,
  };
}

/** A process is told of its own databases only, and never of the admin's. */
export function environmentFor(names: readonly string[], environment: Environment): Environment {
  const hidden = components
    .filter(({ name }) => !names.includes(name))
    .map(({ name }) => componentSetting(name, "DATABASE_URL"))
    .concat("STOA_DATABASE_URL");
  return Object.fromEntries(Object.entries(environment).filter(([name]) => !hidden.includes(name)));
}
