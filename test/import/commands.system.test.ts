import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { launchShop, runStoa, type Shop } from "#test/launcher";

let shop: Shop;
beforeAll(async () => {
  shop = await launchShop({ empty: true });
});
afterAll(() => shop.stop());

async function saved(price: string) {
  const path = join(shop.dataDir, "products.csv");
  await writeFile(path, `Handle,Title,Variant Price\nmug,Mug,${price}\n`);
  return path;
}

it("imports a file, and exports it to standard output or a file", async () => {
  const path = await saved("9.50");
  expect((await shop.stoa("import", path, "--dry-run")).stdout).toMatch(/^create mug\n/);
  const { code, stdout } = await shop.stoa("import", path, "--json");
  expect([code, JSON.parse(stdout)]).toEqual([0, { products: 1, variants: 1, warnings: [] }]);
  const exported = await shop.stoa("export");
  expect(exported.stdout).toMatch(/^Handle,Title,.*\nmug,Mug,.*,9\.50,/);
  await shop.stoa("export", "--output", path);
  expect(await readFile(path, "utf8")).toBe(exported.stdout);
});

it("fails on a bad file, and says where", async () => {
  expect(await shop.stoa("import", await saved("free"))).toEqual({
    code: 1,
    stdout: "",
    stderr:
      'Row 2, column "Variant Price", value "free": This is not a number.\n' +
      "stoa: The file has 1 error. Nothing was imported.\n",
  });
});

it("says in one line what to do when no shop runs", async () => {
  for (const command of [["import", await saved("1")], ["export"]]) {
    const { code, stderr } = await runStoa([...command, "--data", join(shop.dataDir, "none")]);
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^stoa: .*`stoa up`\.\n$/)]);
  }
});
