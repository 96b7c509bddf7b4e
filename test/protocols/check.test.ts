import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { projectRoot, watch } from "#test/launcher";
import { run } from "./tools.js";

const uncopied = ["node_modules", "dist", ".git", ".stoa"];
let folder: string;

function git(...args: string[]) {
  const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.com"];
  const env = { GIT_CONFIG_GLOBAL: "/dev/null" };
  return run("git", [...identity, ...args], { cwd: folder, env });
}

function check(...flags: string[]) {
  return watch(process.execPath, [join(folder, "bin", "stoa.js"), "check", ...flags]).ended;
}

function edit(file: string, from: string | RegExp, to: string) {
  const text = fs.readFileSync(join(folder, file), "utf8");
  expect(text).toMatch(from);
  fs.writeFileSync(join(folder, file), text.replace(from, to));
}

const failuresIn = (stdout: string) => stdout.match(/(?<=^FAIL +)\S.*/gm) ?? [];

beforeAll(async () => {
  folder = fs.mkdtempSync(join(tmpdir(), "stoa-check-"));
  for (const name of fs.readdirSync(projectRoot).filter((name) => !uncopied.includes(name))) {
    fs.cpSync(join(projectRoot, name), join(folder, name), { recursive: true });
  }
  await git("init");
  await git("add", ".");
  await git("commit", "-m", "Start");
  fs.symlinkSync(join(projectRoot, "node_modules"), join(folder, "node_modules"));
});

afterEach(() => git("checkout", "."));

afterAll(() => fs.rmSync(folder, { recursive: true, force: true }));

test("without a release it says so, and still finds subgraphs that do not compose", async () => {
  edit("subgraphs/loyalty/graph/schema.graphql", /$/, "type Query { product: Int }\n");
  const { code, stdout } = await check();
  expect(stdout).toContain("there is no release to compare with");
  expect(failuresIn(stdout)).toEqual(["the subgraphs compose"]);
  expect(stdout).toContain("Query.product");
  expect(code).toBe(1);
});

test("a ref that is not there is an error", async () => {
  const { code, stderr } = await check("--against", "v9.9.9");
  expect(stderr).toContain('--against names "v9.9.9"');
  expect(code).toBe(1);
});

test("additions pass against the latest release", async () => {
  for (const tag of ["v0.9.0", "v0.10.0", "v0.10.0-rc.1"]) {
    await git("tag", tag);
  }
  edit("subgraphs/loyalty/graph/schema.graphql", /$/, "type Query { added: Int }\n");
  edit("bff-web/schema.graphql", "type Query {", "type Query { added: Int");
  edit("proto/stoa/common/v1/totals.proto", "= 6;", "= 6; bool added = 99;");
  const { code, stdout } = await check();
  expect(stdout).toContain("ok    the protos are compatible with v0.10.0\n");
  expect(stdout).toContain("7 passed, 0 failed, 0 skipped.");
  expect(code).toBe(0);
});

test("each kind of break is named", async () => {
  edit("subgraphs/catalog/graph/schema.graphql", /^ {2}products\(/m, "  goods(");
  edit("bff-web/schema.graphql", "type Mutation {", "type Changes {");
  edit("bff-mobile/schema.graphql", /^ {2}home\b/m, "  start");
  edit("proto/stoa/common/v1/totals.proto", "bool tax_included = 6;", "");
  const { code, stdout } = await check("--against", "HEAD");
  expect(failuresIn(stdout)).toEqual([
    "the operations of bff-mobile are valid",
    "the operations of bff-web are valid",
    "the schema of gateway is compatible with HEAD",
    "the schema of bff-mobile is compatible with HEAD",
    "the schema of bff-web is compatible with HEAD",
    "the protos are compatible with HEAD",
  ]);
  expect(stdout).toMatch(/bff-web\/operations\/\w+\.graphql:\d+: Cannot query field "products"/);
  for (const removed of ["Query.products", "Query.home", "Mutation"]) {
    expect(stdout).toContain(`${removed} was removed.`);
  }
  expect(stdout).toMatch(/totals\.proto.*"tax_included".* was deleted/);
  expect(code).toBe(1);
});
