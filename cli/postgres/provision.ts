import { createHmac } from "node:crypto";
import pg from "pg";
import { componentSetting } from "#platform/config/settings";
import { SetupError } from "#platform/config/setup-error";
import { reasonOf } from "#platform/telemetry/log";

interface ServerFacts {
  version: number;
  isSuperuser: boolean;
  /** Whether a new database would hold Unicode, and know the case of letters beyond ASCII. */
  knowsUnicode: boolean;
}

/**
 * Gives each domain a database and a role, both named `<prefix>_<domain>`, and returns each one's
 * STOA_<NAME>_DATABASE_URL. It may run again at any time, and finishes what was interrupted.
 */
export async function provisionDatabases(options: {
  adminUrl: string;
  domains: readonly string[];
  prefix: string;
  /** The roles' passwords are derived from it. */
  secret: string;
}): Promise<Record<string, string>> {
  const { adminUrl, domains, prefix, secret } = options;
  const urls: Record<string, string> = {};
  await asAdmin(adminUrl, async (admin) => {
    const server = await inspectServer(admin);
    for (const domain of domains) {
      const name = databaseName(prefix, domain);
      const password = passwordOf(name, secret);
      await ensureRole(admin, { name, password, server });
      await ensureDatabase(admin, { name, server });
      urls[componentSetting(domain, "DATABASE_URL")] = urlFor(adminUrl, { name, password });
    }
  });
  return urls;
}

export function databaseName(prefix: string, domain: string): string {
  return `${prefix}_${domain.replaceAll("-", "_")}`;
}

/** The address that `provisionDatabases` gives a domain, without asking the server. */
export function domainDatabaseUrl(
  domain: string,
  { adminUrl, prefix, secret }: { adminUrl: string; prefix: string; secret: string },
): string {
  const name = databaseName(prefix, domain);
  return urlFor(adminUrl, { name, password: passwordOf(name, secret) });
}

function passwordOf(role: string, secret: string): string {
  return createHmac("sha256", secret).update(role).digest("hex");
}

async function asAdmin(url: string, work: (admin: pg.Client) => Promise<void>): Promise<void> {
  const admin = new pg.Client({ connectionString: url, connectionTimeoutMillis: 10_000 });
  // A broken connection also fails the query that is waiting on it.
  admin.on("error", () => {});
  try {
    await admin.connect();
    await work(admin);
  } catch (error) {
    throw new SetupError(
      `Cannot set up databases at ${new URL(url).host} (${reasonOf(error)}). STOA_DATABASE_URL ` +
        "must name PostgreSQL 15 or newer, and a user who may create roles and databases.",
    );
  } finally {
    await admin.end();
  }
}

async function inspectServer(admin: pg.Client): Promise<ServerFacts> {
  const { rows } = await admin.query<ServerFacts>(`
    select current_setting('server_version_num')::int / 10000 as version,
           current_setting('is_superuser')::boolean as "isSuperuser",
           pg_encoding_to_char(encoding) = 'UTF8'
             and datctype not in ('C', 'POSIX') as "knowsUnicode"
    from pg_database
    where datname = 'template0'
  `);
  const [server] = rows;
  if (!server || server.version < 15) {
    throw new Error(`it is version ${server?.version}`);
  }
  return server;
}

async function ensureRole(
  admin: pg.Client,
  { name, password, server }: { name: string; password: string; server: ServerFacts },
): Promise<void> {
  const role = pg.escapeIdentifier(name);
  const found = await admin.query("select from pg_roles where rolname = $1", [name]);
  const verb = found.rowCount ? "alter" : "create";
  await admin.query(`${verb} role ${role} login password ${pg.escapeLiteral(password)}`);
  if (!server.isSuperuser) {
    // Only a member of a role may give it a database.
    await admin.query(`grant ${role} to current_user`);
  }
}

async function ensureDatabase(
  admin: pg.Client,
  { name, server }: { name: string; server: ServerFacts },
): Promise<void> {
  const quoted = pg.escapeIdentifier(name);
  const found = await admin.query("select from pg_database where datname = $1", [name]);
  if (!found.rowCount) {
    const locale = server.knowsUnicode ? "" : "encoding 'UTF8' locale 'C.UTF-8'";
    await admin.query(`create database ${quoted} owner ${quoted} template template0 ${locale}`);
  }
  await admin.query(`revoke all on database ${quoted} from public`);
}

/** Options such as sslmode carry over. The admin's credentials, wherever they stood, do not. */
function urlFor(adminUrl: string, { name, password }: { name: string; password: string }): string {
  const url = new URL(adminUrl);
  url.username = name;
  url.password = password;
  url.pathname = `/${name}`;
  url.searchParams.delete("user");
  url.searchParams.delete("password");
  return url.href;
}
