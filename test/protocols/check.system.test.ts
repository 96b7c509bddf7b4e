import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { projectRoot, watch } from "#test/launcher";

const uncopied = ["node_modules", ".git", ".stoa", "docs", "test"];
const folder = fs.mkdtempSync(join(tmpdir(), "stoa-check-"));

const node = (file: string, ...args: string[]) =>
  watch(process.execPath, [join(folder, file), ...args]).ended;

function edit(file: string, from: string | RegExp, to: string) {
  const text = fs.readFileSync(join(folder, file), "utf8");
  expect(text).toMatch(from);
  fs.writeFileSync(join(folder, file), text.replace(from, to));
}

beforeAll(() => {
  for (const name of fs.readdirSync(projectRoot).filter((name) => !uncopied.includes(name))) {
    fs.cpSync(join(projectRoot, name), join(folder, name), { recursive: true });
  }
  fs.symlinkSync(join(projectRoot, "node_modules"), join(folder, "node_modules"));
});

afterAll(() => fs.rmSync(folder, { recursive: true, force: true }));

// The rules themselves are tested in cli/contracts/. This shows that each reads the real code.
test("stoa check names each thing that a change to the code breaks", async () => {
  edit("subgraphs/catalog/graph/schema.graphql", /^ {2}products\(/m, "  goods(");
  edit("bff-web/schema.graphql", "type Mutation {", "type Changes {");
  edit("bff-mobile/schema.graphql", /^ {2}home\b/m, "  start");
  edit("subgraphs/loyalty/graph/schema.graphql", /^(".*"\n)?type Order @key[^}]*\}/m, "");
  edit("bff-mobile/app/screens.graphql", /^(query Home\b[^{]*\{)/m, "$1 __typename");
  edit("proto/stoa/common/v1/totals.proto", "bool tax_included = 6;", "");
  edit("subgraphs/notifications/service/webhooks/topics.ts", '"order.refunded",', "");
  edit("cli/main.ts", '.option("--split"', '.requiredOption("--apart"');
  edit("cli/supervisor/settings.ts", "STOA_DATABASE_PREFIX:", "STOA_PREFIX:");
  edit("gateway/transfer/http/routes.ts", '"/catalog/export"', '"/export"');
  edit("subgraphs/registry.ts", '"loyalty", 9', '"loyalty", 19');
  edit("platform/db/migrations/0001-events.sql", /$/, "alter table inbox add note text;\n");
  fs.writeFileSync(join(folder, "subgraphs/carts/service/migrations/0000-first.sql"), "");
  await node("bin/prepare.js", "--server-only");

  const { code, stdout } = await node("dist/cli/main.js", "check");
  for (const named of [
    /bff-web\/operations\/\w+\.graphql:\d+: Cannot query field "products"/,
    "Query.products was removed.",
    "Mutation was removed.",
    "Query.home was removed.",
    'Removed or changed: loyalty Order @key(fields: "id")',
    /Removed or changed: Home [0-9a-f]{64}/,
    /totals\.proto: .*"tax_included".* was deleted/,
    "Removed or changed: order.refunded",
    "Removed or changed: stoa up --split",
    "Newly required: stoa up needs --apart",
    "Removed or changed: STOA_DATABASE_PREFIX",
    "Removed or changed: gateway /catalog/export",
    "Removed or changed: loyalty rpc 4029",
    "Removed or changed: platform 0001-events.sql",
    "carts 0000-first.sql is new, and must be numbered after",
  ]) {
    expect.soft(stdout).toMatch(named);
  }
  expect(stdout.match(/^(ok|skip) .*/gm)).toEqual(["ok    the subgraphs compose"]);
  expect(code).toBe(1);
});
