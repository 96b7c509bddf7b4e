// Each command is imported when it is called, so that none pays for another's libraries.
import { resolve } from "node:path";
import { Command, Option } from "commander";
import { SetupError } from "#platform/config/setup-error";
import { readManifest } from "./checkout.js";
import type { ConformanceFlags } from "./commands/conformance.js";
import type { ImportFlags } from "./commands/import.js";

const program = new Command("stoa")
  .description("Runs and operates a Stoa shop.")
  .version(readManifest().version, "--version", "print the version of Stoa")
  .option("--data <dir>", "the shop's data directory (default: STOA_DATA_DIR, or .stoa)")
  .configureHelp({ showGlobalOptions: true });

program
  .command("up")
  .description("run the whole shop in the foreground, until Ctrl-C")
  .option("--split", "give each component a process of its own")
  .option("--empty", "do not seed the demo shop")
  .option("--port <n>", "use the ports from n to n+49 (default: STOA_PORT, or 4000)")
  .action(async (options: { split?: boolean; empty?: boolean; port?: string }) => {
    const { up } = await import("./commands/up.js");
    await up({ ...options, dataDir: dataDir() });
  });

program
  .command("status")
  .description("show what is running; fails if nothing is")
  .option("--json", "print JSON")
  .action(async (options: { json?: boolean }) => {
    const { status } = await import("./commands/status.js");
    await status({ ...options, dataDir: dataDir() });
  });

for (const [action, description] of [
  ["stop", "stop one process of a running shop, and keep it stopped"],
  ["start", "start a stopped process again"],
] as const) {
  program
    .command(action)
    .description(description)
    .argument("<name>", "postgres, nats, or in the split layout any component")
    .action(async (name: string) => {
      const { switchProcess } = await import("./control/client.js");
      await switchProcess({ action, name, dataDir: dataDir() });
    });
}

program
  .command("run")
  .description("run components in this process, configured by the environment alone")
  .argument("<name...>", "a domain, the gateway or a BFF")
  .action(async (names: string[]) => {
    const { run } = await import("./commands/run.js");
    await run({ names, dataDir: dataDir() });
  });

program
  .command("token")
  .description("print a bearer token, and nothing else")
  .requiredOption("--staff", "a token that may do all that staff may")
  .option("--ttl <time>", "how long it lasts, such as 90s, 15m, 12h or 30d", "1h")
  .option("--roles <names>", "only these staff roles, such as CATALOG,VIEWER")
  .action(async (options: { ttl: string; roles?: string }) => {
    const { token } = await import("./commands/token.js");
    await token({ ...options, dataDir: dataDir() });
  });

program
  .command("backup")
  .description("write the whole shop to one file, whether it is selling or stopped")
  .argument("<file>", "a new file; it will hold the shop's secrets")
  .action(async (file: string) => {
    const { backup } = await import("./commands/backup.js");
    await backup({ file, dataDir: dataDir() });
  });

program
  .command("restore")
  .description("load a backup into an empty data directory and empty databases")
  .argument("<file>", "from `stoa backup`")
  .action(async (file: string) => {
    const { restore } = await import("./commands/restore.js");
    await restore({ file, dataDir: dataDir() });
  });

program
  .command("secrets")
  .description("print new keys, passwords and database addresses for containers, as a .env file")
  .action(async () => {
    const { printSecrets } = await import("./commands/secrets.js");
    printSecrets();
  });

program
  .command("provision")
  .description("create the databases and roles that `stoa secrets` named; safe to repeat")
  .action(async () => {
    const { provision } = await import("./commands/provision.js");
    await provision();
  });

const keys = program.command("keys").description("manage the keys that sign tokens");

keys
  .command("list")
  .description("show the key that signs, and those that are still accepted")
  .option("--json", "print JSON, with the public keys")
  .action(async (options: { json?: boolean }) => {
    const { listKeys } = await import("./commands/keys.js");
    await listKeys({ ...options, dataDir: dataDir() });
  });

keys
  .command("rotate")
  .description("sign with a new key from the next start, and keep accepting the old one")
  .action(async () => {
    const { rotateKey } = await import("./commands/keys.js");
    rotateKey({ dataDir: dataDir() });
  });

keys
  .command("retire")
  .description("stop accepting a replaced key, from the next start")
  .requiredOption("--id <id>", "from `stoa keys list`")
  .option("--force", "even if its tokens may still be in use")
  .action(async (options: { id: string; force?: boolean }) => {
    const { retireKey } = await import("./commands/keys.js");
    await retireKey({ ...options, dataDir: dataDir() });
  });

program
  .command("import")
  .description("add or update products from a Shopify or WooCommerce file")
  .argument("<file>", "CSV of up to 256 MB or .xlsx of up to 20 MB, with 2,500 variants a product")
  .option("--dry-run", "show what would change, and write nothing")
  .option("--currency <code>", "the currency of the file's prices (default: the shop's)")
  .addOption(
    new Option("--decimal <mark>", "what marks decimals, where a number is like 1,234").choices([
      "point",
      "comma",
    ]),
  )
  .option("--encoding <name>", "for text that is not Unicode or Windows-1252, such as shift_jis")
  .option("--json", "print JSON")
  .action(async (file: string, options: ImportFlags) => {
    const { importFile } = await import("./commands/import.js");
    await importFile({ ...options, file, dataDir: dataDir() });
  });

program
  .command("export")
  .description("write the catalogue and its stock as Shopify's product CSV")
  .option("--output <file>", "where to write it (default: standard output)")
  .action(async (options: { output?: string }) => {
    const { exportFile } = await import("./commands/export.js");
    await exportFile({ ...options, dataDir: dataDir() });
  });

program
  .command("verify")
  .description("check stock, payments, discounts, points, replicas and sagas against each other")
  .option("--wait <time>", "how long a mismatch may take to pass, as work in flight", "30s")
  .option("--json", "print JSON")
  .action(async (options: { wait: string; json?: boolean }) => {
    const { verify } = await import("./commands/verify.js");
    await verify({ ...options, dataDir: dataDir() });
  });

program
  .command("check")
  .description("compose the graph, validate the BFFs' operations, and look for breaking changes")
  .option("--against <ref>", "compare with baseline/ as this git ref has it")
  .action(async (options: { against?: string }) => {
    const { check } = await import("./commands/check.js");
    await check(options);
  });

program
  .command("conformance")
  .description("check that a running service behaves as Stoa's own do; it writes test data")
  .argument("<file>", "JSON that says which RPCs and events to use")
  .requiredOption("--url <url>", "the service's address")
  .option("--set <name=value>", "fills {name} in the file; may be repeated", collect)
  .option("--otlp-port <n>", "the port on 127.0.0.1 that the service sends its spans to")
  .option("--wait <time>", "how long a span or an event may take", "30s")
  .action(async (file: string, options: ConformanceFlags) => {
    const { conformance } = await import("./commands/conformance.js");
    await conformance({ ...options, file, dataDir: dataDir() });
  });

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

const events = program
  .command("events")
  .description("show each consumer's lag, and the dead letters")
  .option("--json", "print JSON")
  .action(async (options: { json?: boolean }) => {
    const { showEvents } = await import("./commands/events.js");
    await showEvents({ ...options, dataDir: dataDir() });
  });

events
  .command("replay")
  .description("give dead letters back, each to the consumer that gave up on it")
  .option("--consumer <name>", "only this consumer's")
  .option("--id <event>", "only this event")
  .action(async (options: { consumer?: string; id?: string }) => {
    const { replayEvents } = await import("./commands/events.js");
    await replayEvents({ ...events.opts(), ...options, dataDir: dataDir() });
  });

events
  .command("republish")
  .description("emit the current state of all that a domain owns, to rebuild its replicas")
  .argument("<domain>", "such as customers")
  .action(async (domain: string) => {
    const { republishEvents } = await import("./commands/events.js");
    await republishEvents({ ...events.opts(), domain, dataDir: dataDir() });
  });

function dataDir(): string {
  const { data = process.env.STOA_DATA_DIR || ".stoa" } = program.opts<{ data?: string }>();
  if (data === "") {
    throw new SetupError("--data is empty. Set it to a directory such as .stoa.");
  }
  return resolve(data);
}

try {
  await program.parseAsync();
} catch (error) {
  console.error(error instanceof SetupError ? `stoa: ${error.message}` : error);
  process.exitCode = 1;
}
// Work that a signal cut short may still hold sockets open. Output is written out first.
await Promise.all([process.stdout, process.stderr].map(flush));
process.exit();

function flush(stream: NodeJS.WriteStream): Promise<unknown> {
  return new Promise((resolve) => stream.once("error", resolve).write("", resolve));
}
