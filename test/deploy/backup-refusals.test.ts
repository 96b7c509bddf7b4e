import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, describe, expect, test, vi } from "vitest";
import { SetupError } from "#platform/config/setup-error";
import { checkArchive, writeArchive } from "../../cli/backup/archive.js";
import { backup } from "../../cli/commands/backup.js";
import { restore } from "../../cli/commands/restore.js";
import { filesOf } from "../release/data-set.js";

const folder = fs.mkdtempSync(join(tmpdir(), "stoa-test-"));
const { backup: good } = filesOf("0.1.0");

afterEach(() => vi.unstubAllEnvs());

afterAll(() => fs.rmSync(folder, { recursive: true }));

async function expectOneLine(work: Promise<void>, message: RegExp) {
  await expect(work).rejects.toBeInstanceOf(SetupError);
  await expect(work).rejects.toThrow(/^.*$/);
  await expect(work).rejects.toThrow(message);
}

describe("restore refuses before it writes anything", () => {
  const whole = () => fs.readFileSync(good);
  const withFlippedByte = (bytes: Buffer, at: number) => bytes.fill(bytes[at] ^ 1, at, at + 1);

  async function expectRefusal(file: string, message: RegExp) {
    const dataDir = `${file}.data`;
    await expectOneLine(restore({ file, dataDir }), message);
    expect(fs.existsSync(dataDir)).toBe(false);
  }

  async function rewritten(name: string, change) {
    const file = join(folder, name);
    const manifest = await checkArchive(good);
    change(manifest);
    await writeArchive(file, { manifest, tables: [], signal: new AbortController().signal });
    return file;
  }

  test.each([
    ["an empty file", () => "", /is not a Stoa backup/],
    ["a foreign file", () => "Handle,Title\nmug,Mug\n", /is not a Stoa backup/],
    ["a file cut in its manifest", () => whole().subarray(0, 60), /cut short or damaged/],
    ["a file without its last byte", () => whole().subarray(0, -1), /cut short or damaged/],
    ["a changed byte", () => withFlippedByte(whole(), whole().length - 200), /or damaged/],
    ["a newer format", () => "Stoa backup 2\n", /newer Stoa/],
  ])("%s", async (name, contents, message) => {
    fs.writeFileSync(join(folder, name), contents());
    await expectRefusal(join(folder, name), message);
  });

  test("a missing file", () => expectRefusal(join(folder, "missing"), /Cannot read .*ENOENT/));

  test.each(["orders", "reviews", "recommendations"])("a newer migration of %s", async (name) => {
    const add = ({ databases }) =>
      databases.find(({ domain }) => domain === name).migrations.migrations.push("9999-later");
    const message = new RegExp(`newer Stoa: .* 9999-later of ${name}\\. Upgrade Stoa`);
    await expectRefusal(await rewritten(name, add), message);
  });

  test("a domain that this release lacks", async () => {
    const add = ({ databases }) => databases.push({ ...databases[0], domain: "later" });
    await expectRefusal(await rewritten("domain", add), /newer Stoa: .* the domain later/);
  });

  test("the demo shop, in production", async () => {
    vi.stubEnv("STOA_MODE", "production");
    const file = await rewritten("demo", (manifest) => Object.assign(manifest, { demo: {} }));
    await expectRefusal(file, /Production refuses .* the demo shop/);
  });

  test("a directory that is in use", async () => {
    const dataDir = fs.mkdtempSync(join(folder, "used-"));
    fs.mkdirSync(join(dataDir, "postgres"));
    await expectOneLine(restore({ file: good, dataDir }), /is not empty/);
    expect(fs.readdirSync(dataDir)).toEqual(["postgres"]);
  });
});

test.each([
  ["a file that exists", good, /is taken/],
  ["a folder that does not", join(folder, "none", "file"), /Cannot write to/],
])("backup refuses %s", (_name, file, message) =>
  expectOneLine(backup({ file, dataDir: folder }), message),
);
