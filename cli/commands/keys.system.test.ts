import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { decodeJwt } from "jose";
import { afterEach, beforeEach, expect, it } from "vitest";
import { refuseDevelopmentSecrets } from "#platform/auth/development-secrets";
import { verifyingSettings } from "#platform/auth/keys";
import { createAuthenticator } from "#platform/auth/tokens";
import { readSettings } from "#platform/config/settings";
import { runStoa } from "#test/launcher";
import { lockDataDirectory } from "../data/lock.js";
import { ensureSecrets } from "../data/secrets.js";
import { signStaffToken } from "../staff-token.js";
import { keySettings } from "../supervisor/settings.js";

const production = { STOA_MODE: "production" };
let dataDir: string;

beforeEach(() => {
  dataDir = mkdtempSync(join(tmpdir(), "stoa-test-"));
});
afterEach(() => rmSync(dataDir, { recursive: true, force: true }));

const stoa = (args: string, environment = {}) =>
  runStoa([...args.split(" "), "--data", dataDir], environment);
const newToken = () => signStaffToken({ dataDir, environment: {}, lifeSeconds: 600 });
const listKeys = async () => JSON.parse((await stoa("keys list --json")).stdout).keys;

/** The settings that `stoa up` would give its components. */
const start = (mode = "development") => keySettings({}, ensureSecrets(dataDir, mode));

function isAccepted(token: string, environment: object) {
  const { STOA_PUBLIC_KEYS } = readSettings(verifyingSettings, environment);
  return createAuthenticator(STOA_PUBLIC_KEYS)(token).then(
    () => true,
    () => false,
  );
}

function expectOneLine({ code, stderr }, pattern: RegExp) {
  expect(stderr).toMatch(/^stoa: .+\n$/);
  expect(stderr).toMatch(pattern);
  expect(code).toBe(1);
}

it("accepts a replaced key's tokens until that key is retired", async () => {
  const before = start();
  const oldToken = await newToken();
  await stoa("keys rotate");
  expect(await isAccepted(oldToken, start())).toBe(true);
  expect(await isAccepted(await newToken(), before)).toBe(false);
  expect(start().STOA_SESSION_SECRET).toBe(before.STOA_SESSION_SECRET);

  const [signing, replaced] = await listKeys();
  expectOneLine(await stoa(`keys retire --id ${signing.id} --force`), /not a replaced key/);
  expectOneLine(await stoa(`keys retire --id ${replaced.id}`), /in use until .* --force/);
  await stoa(`keys retire --id ${replaced.id} --force`);
  expect(await isAccepted(oldToken, start())).toBe(false);
  expect(await isAccepted(await newToken(), start())).toBe(true);
});

it("keeps signing with the key that a running shop knows, until its next start", async () => {
  const running = start();
  const control = { port: 1, secret: "unused" };
  const lock = await lockDataDirectory(dataDir, { control, hasGivenKey: false });
  await stoa("keys rotate");
  expect((await listKeys()).map(({ state }) => state)).toEqual(["next", "signing"]);
  const token = await newToken();
  expect(await isAccepted(token, running)).toBe(true);
  lock.release();
  const restarted = start();
  expect(restarted.STOA_SIGNING_KEY).not.toBe(running.STOA_SIGNING_KEY);
  expect(await isAccepted(token, restarted)).toBe(true);
});

it("refuses development keys in production, also when they are copied, until they are rotated", async () => {
  const { STOA_SIGNING_KEY, STOA_SESSION_SECRET } = start();
  const oldToken = await newToken();
  expectOneLine(await stoa("up", production), /signing key .* stoa keys rotate/);
  expectOneLine(await stoa("run gateway", { ...production, STOA_SIGNING_KEY }), /STOA_SIGNING_KEY/);
  expect(() => refuseDevelopmentSecrets({ ...production, STOA_SESSION_SECRET })).toThrow(
    "STOA_SESSION_SECRET",
  );

  await stoa("keys rotate", production);
  await stoa("keys rotate");
  expect(() => refuseDevelopmentSecrets({ ...production, ...start("production") })).not.toThrow();
  expect(await isAccepted(oldToken, start("production"))).toBe(false);
});

it("refuses the demo shop in production", async () => {
  start("production");
  writeFileSync(join(dataDir, "seed.json"), '{ "state": "seeded" }');
  expectOneLine(await stoa("up", production), /demo shop.* another --data/);
});

it("prints a token with the roles that were asked for", async () => {
  start();
  const { stdout } = await stoa("token --staff --roles viewer,CATALOG");
  expect(decodeJwt(stdout.trim()).roles).toEqual(["CATALOG", "VIEWER"]);
  expectOneLine(await stoa("token --staff --roles VIEWER,boss"), /--roles is not valid/);
});
