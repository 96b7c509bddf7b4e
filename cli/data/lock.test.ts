import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, onTestFinished, test } from "vitest";
import { startChild } from "../processes/child.js";
import { identify } from "../processes/identity.js";
import { findLauncher, lockDataDirectory } from "./lock.js";

const details = { control: { port: 1, secret: "secret" }, hasGivenKey: false };
let parent: string;
let dataDir: string;

beforeEach(() => {
  parent = fs.mkdtempSync(join(tmpdir(), "stoa-test-"));
  dataDir = join(parent, "data");
  fs.mkdirSync(dataDir);
});
afterEach(() => fs.rmSync(parent, { recursive: true }));

async function lockWithChild() {
  const child = await startChild({ file: "sleep", args: ["600"] }, "SIGTERM");
  onTestFinished(child.stop);
  (await lockDataDirectory(dataDir, details)).record(child);
  return child;
}

function rewriteClaim(change: (claim) => object): void {
  const path = join(dataDir, "lock", fs.readdirSync(join(dataDir, "lock"))[0]);
  const claim = JSON.parse(fs.readFileSync(path, "utf8"));
  fs.writeFileSync(path, JSON.stringify({ ...claim, ...change(claim) }));
}

test("a lock is held until it is released", async () => {
  const lock = await lockDataDirectory(dataDir, details);
  await expect(lockDataDirectory(dataDir, details)).rejects.toThrow("already running");
  expect(findLauncher(dataDir).pid).toBe(process.pid);
  lock.release();
  expect(findLauncher(dataDir)).toBeUndefined();
});

test("a launcher whose pid went to another process is dead, and its child is stopped", async () => {
  const child = await lockWithChild();
  rewriteClaim(() => ({ startedAt: "long ago" }));
  await lockDataDirectory(dataDir, details);
  expect(await child.ended).toBe("SIGTERM");
});

test("a stranger that has a dead child's pid is left alone", async () => {
  const stranger = await lockWithChild();
  rewriteClaim(({ children }) => ({
    startedAt: "long ago",
    children: [{ ...children[0], startedAt: "long ago" }],
  }));
  await lockDataDirectory(dataDir, details);
  expect(identify(stranger.pid)).toBeDefined();
});

test("a copy of a running shop's directory is free, and does not stop the original", async () => {
  const child = await lockWithChild();
  const copy = join(parent, "copy");
  fs.cpSync(dataDir, copy, { recursive: true });
  await lockDataDirectory(copy, details);
  expect(identify(child.pid)).toBeDefined();
});

test("a zombie counts as dead", async () => {
  // The shell becomes a sleep, which never collects its child.
  const keeper = spawn("/bin/sh", ["-c", "sleep 600 & echo $!; exec sleep 600"]);
  onTestFinished(() => void keeper.kill());
  const pid = Number(String(await once(keeper.stdout, "data")));
  await lockDataDirectory(dataDir, details);
  rewriteClaim(() => identify(pid));
  expect(findLauncher(dataDir).pid).toBe(pid);
  process.kill(pid, "SIGKILL");
  await expect.poll(() => findLauncher(dataDir)).toBeUndefined();
});
