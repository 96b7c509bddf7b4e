import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test } from "vitest";
import { openDataDirectory, postgresMajor } from "./directory.js";
import { findLauncher } from "./lock.js";
import { secretsFile } from "./secrets.js";

let dataDir: string;

beforeEach(() => {
  dataDir = fs.mkdtempSync(join(tmpdir(), "stoa-test-"));
});

afterEach(() => fs.rmSync(dataDir, { recursive: true }));

test.each([openDataDirectory, secretsFile, findLauncher])(
  "$name refuses a newer format",
  (open) => {
    fs.writeFileSync(join(dataDir, "format.json"), '{"version": 2}');
    expect(() => open(dataDir)).toThrow(/newer Stoa: its format is 2.* Upgrade Stoa/);
  },
);

test.each([
  [postgresMajor + 1, /Upgrade Stoa/],
  [postgresMajor - 1, /Run `stoa backup` with the Stoa that wrote it/],
])("the files of PostgreSQL %i are refused, and left alone", (major, remedy) => {
  fs.mkdirSync(join(dataDir, "postgres", "data"), { recursive: true });
  fs.writeFileSync(join(dataDir, "postgres", "data", "PG_VERSION"), `${major}\n`);
  expect(() => openDataDirectory(dataDir)).toThrow(`holds PostgreSQL ${major}'s files`);
  expect(() => openDataDirectory(dataDir)).toThrow(remedy);
  expect(fs.readdirSync(dataDir)).toEqual(["postgres"]);
});
