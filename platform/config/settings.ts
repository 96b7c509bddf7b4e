import { z } from "zod";
import { rpcAddressesSetting } from "../discovery/sources.js";
import { isCurrency } from "../money/currency.js";
import { SetupError } from "./setup-error.js";

export type Environment = Record<string, string | undefined>;

/**
 * Reads the variables that a schema names. An empty variable counts as unset. Each rule's error
 * text finishes the sentence "Set it to ...". Values are never echoed, since some are secrets.
 */
export function readSettings<Schema extends z.ZodObject>(
  schema: Schema,
  environment: Environment,
): z.output<Schema> {
  const given = Object.keys(schema.shape).map((name) => [name, environment[name] || undefined]);
  const result = schema.safeParse(Object.fromEntries(given));
  if (!result.success) {
    throw badSetting(String(result.error.issues[0]?.path[0]), result.error, environment);
  }
  return result.data;
}

/** Reads one variable, by the same rules. */
export function readSetting<Value>(
  name: string,
  schema: z.ZodType<Value>,
  environment: Environment,
): Value {
  const result = schema.safeParse(environment[name] || undefined);
  if (!result.success) {
    throw badSetting(name, result.error, environment);
  }
  return result.data;
}

function badSetting(name: string, error: z.ZodError, environment: Environment): SetupError {
  const problem = environment[name] ? "is not valid" : "is not set";
  return new SetupError(`${name} ${problem}. Set it to ${error.issues[0]?.message}.`);
}

/** `bff-web` and `URL` give `STOA_BFF_WEB_URL`. */
export function componentSetting(component: string, suffix: string): string {
  return `STOA_${component.toUpperCase().replaceAll("-", "_")}_${suffix}`;
}

/** Where a domain's service runs, if the user has said. Then Stoa runs only its subgraph. */
export function givenRpcUrl(domain: string, environment: Environment): string | undefined {
  const name = componentSetting(domain, "RPC_URL");
  return readSetting(name, rpcAddressesSetting.optional(), environment);
}

export function wholeNumberSetting(least: number, most: number) {
  const error = `a whole number from ${least} to ${most}`;
  return z.coerce.number({ error }).int({ error }).min(least, { error }).max(most, { error });
}

export const booleanSetting = z.stringbool({ error: "true or false" });

export const httpUrlSetting = z.url({
  protocol: /^https?$/,
  error: "an address such as http://127.0.0.1:4000",
});

export const databaseUrlSetting = z.url({
  protocol: /^postgres(ql)?$/,
  error: "an address such as postgres://user:password@127.0.0.1:5432/database",
});

const natsServer = z.url({ protocol: /^(nats|tls)$/, hostname: /./ });
const natsServers =
  "an address such as nats://user:password@127.0.0.1:4222, or several with commas between them";

export const natsUrlSetting = z
  .string({ error: natsServers })
  .refine((list) => list.split(",").every((url) => natsServer.safeParse(url).success), {
    error: natsServers,
  });

/** What every component reads. A domain's own settings are in its service/settings.ts. */
export const sharedSettings = z.object({
  STOA_HOST: z
    .union([z.ipv4(), z.ipv6(), z.literal("localhost")], {
      error: "an IP address such as 127.0.0.1 or 0.0.0.0",
    })
    .default("127.0.0.1")
    .describe("The address that servers listen on."),
  STOA_PORT: wholeNumberSetting(1, 65_486)
    .default(4000)
    .describe("The first of the 50 ports that Stoa may use."),
  STOA_MODE: z
    .enum(["development", "production"], { error: "development or production" })
    .default("development")
    .describe("Production refuses development keys, the demo shop and the test payment provider."),
  STOA_CURRENCY: z
    .string()
    .toUpperCase()
    .refine(isCurrency, { error: "an ISO 4217 code such as USD" })
    .default("USD")
    .describe("The shop's currency: what prices and carts use unless they name another."),
  STOA_LOG_LEVEL: z
    .enum(["debug", "info", "warn", "error", "silent"], {
      error: "debug, info, warn, error or silent",
    })
    .default("info")
    .describe("At debug, every RPC and SQL statement is logged, without its values."),
  STOA_DATABASE_POOL_SIZE: wholeNumberSetting(1, 200)
    .default(8)
    .describe("The most connections that one domain opens to its database."),
  STOA_DATABASE_PREPARED_STATEMENTS: booleanSetting
    .default(true)
    .describe(
      "Whether connections keep named statements. Turn it off behind a pooler that does not track them, such as PgBouncer in transaction mode without `max_prepared_statements`.",
    ),
});

export type SharedSettings = z.output<typeof sharedSettings>;
