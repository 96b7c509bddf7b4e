import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { symlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { commerce } from "#test/commerce";
import { graphqlClient, userErrors } from "#test/graphql";
import { projectRoot, watch } from "#test/launcher";
import { reservePorts } from "#test/ports";
import { examplesOf } from "./examples.js";
import { pages } from "./pages.js";
import { projectFiles } from "./source.js";

const guide = pages.find(({ path }) => path === "docs/adding-a-domain.md");

async function copyProject(): Promise<string> {
  const clone = mkdtempSync(join(tmpdir(), "stoa-test-"));
  onTestFinished(() => rmSync(clone, { recursive: true, force: true }));
  for (const file of projectFiles) {
    cpSync(join(projectRoot, file), join(clone, file));
  }
  await symlink(join(projectRoot, "node_modules"), join(clone, "node_modules"));
  return clone;
}

async function run(clone: string, script: string): Promise<string> {
  const withStoa = `stoa() { node bin/stoa.js "$@"; }\n${script}`;
  const { code, stdout, stderr } = await watch("bash", ["-ec", withStoa], { cwd: clone }).ended;
  expect(code, `${script}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

/** A block is a command, a file whose first line is its path, or else the registry's new line. */
async function follow(clone: string, { language, code }): Promise<void> {
  const [, path] = /^(?:\/\/|--|#) (\S+)\n/.exec(code) ?? [];
  if (language === "sh") {
    await run(clone, code);
  } else if (path) {
    mkdirSync(dirname(join(clone, path)), { recursive: true });
    writeFileSync(join(clone, path), `${code}\n`);
  } else {
    const registry = join(clone, "subgraphs", "registry.ts");
    writeFileSync(registry, readFileSync(registry, "utf8").replace("\n];", `\n  ${code}\n];`));
  }
}

test("the guide to adding a domain gives a shop that serves it", { timeout: 900_000 }, async () => {
  const clone = await copyProject();
  for (const example of examplesOf(guide)) {
    await follow(clone, example);
  }

  const { port, release } = await reservePorts();
  onTestFinished(release);
  const up = ["bin/stoa.js", "up", "--empty", "--port", String(port)];
  const launcher = watch(process.execPath, up, { cwd: clone });
  onTestFinished(async () => void (await launcher.stop()));
  await launcher.ready();

  const staffToken = (await run(clone, "stoa token --staff")).trim();
  const gateway = graphqlClient(`http://127.0.0.1:${port}/graphql`);
  const { productId } = await commerce({ ...gateway, staffToken }).variant();
  const setNote = `mutation { setNote(productId: "${productId}", text: "Fragile") { ${userErrors} } }`;
  await expect(gateway.mutate(setNote)).rejects.toThrow("UNAUTHENTICATED");
  await gateway.mutate(setNote, {}, staffToken);
  expect(await gateway.field(`{ product(id: "${productId}") { note } }`)).toEqual({
    note: "Fragile",
  });
});
