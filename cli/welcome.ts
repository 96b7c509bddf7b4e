import { join } from "node:path";
import { checkoutRoot } from "./checkout.js";
import type { ComponentStatus } from "./control/protocol.js";
import type { DemoAccounts } from "./seeding.js";
import { formatTable } from "./table.js";

const consoleGuide = join(checkoutRoot, "docs", "clients", "console.md");
const sampleQuery = "{ products(first: 3) { nodes { title } } }";
const sampleRpc = { domain: "catalog", method: "stoa.catalog.v1.CatalogService/ListProducts" };

/** What `stoa up` prints once the shop is ready. */
export function welcome(shop: {
  components: readonly ComponentStatus[];
  dataDir: string;
  accounts?: DemoAccounts;
}): string {
  const { components, dataDir, accounts } = shop;
  const frontDoors = components.flatMap(({ name, url, rpcUrl }) =>
    url && !rpcUrl ? [[name, url]] : [],
  );
  const gatewayUrl = components.find(({ name }) => name === "gateway")?.url;
  const webUrl = components.find(({ name }) => name === "bff-web")?.url;
  const rpcUrl = components.find(({ name }) => name === sampleRpc.domain)?.rpcUrl;
  return [
    section("Stoa is ready.", formatTable([...frontDoors, ["data", dataDir]])),
    accounts && section("Demo accounts:", formatTable(accountRows(accounts))),
    webUrl && section("Open the shop:", [new URL("/", webUrl).href]),
    webUrl && section("Open the staff console:", consoleAdvice(webUrl, accounts)),
    gatewayUrl && section("Try a GraphQL query:", [curl(gatewayUrl, { query: sampleQuery })]),
    rpcUrl && section("Or call a service:", [curl(`${rpcUrl}/${sampleRpc.method}`, {})]),
    "Press Ctrl-C to stop.",
  ]
    .filter(Boolean)
    .join("\n\n");
}

function consoleAdvice(webUrl: string, accounts: DemoAccounts | undefined): string[] {
  return [
    new URL("/console", webUrl).href,
    accounts
      ? `Sign in as ${accounts.staff.email}, with the password above.`
      : `Sign in with a staff account. ${consoleGuide} says how to open the first.`,
  ];
}

function accountRows(accounts: DemoAccounts): string[][] {
  return Object.entries(accounts).map(([role, { email, password }]) => [role, email, password]);
}

function section(title: string, lines: readonly string[]): string {
  return [title, ...lines.map((line) => `  ${line}`)].join("\n");
}

function curl(url: string, body: object): string {
  return `curl ${url} -H 'content-type: application/json' -d '${JSON.stringify(body)}'`;
}
