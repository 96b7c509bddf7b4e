import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test } from "vitest";
import { baselineAt, baselineIn, findBreaks, writeBaseline } from "./baseline.js";
import { listContract } from "./contract.js";

let root: string;

const listOf = (...facts: string[]) =>
  listContract({ file: "mugs.txt", subject: "the mugs", legend: "Mugs.", facts: () => facts });

const write = (facts: string[], isForced = false) =>
  writeBaseline({ root, contracts: [listOf(...facts)], isForced });

function git(...args: string[]) {
  const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.com"];
  const env = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: "/dev/null" };
  execFileSync("git", [...identity, ...args], { cwd: root, env, stdio: "ignore" });
}

beforeEach(() => {
  root = mkdtempSync(join(tmpdir(), "stoa-test-"));
});

afterEach(() => rmSync(root, { recursive: true }));

test("a missing baseline is a failure", async () => {
  expect(await findBreaks(listOf("red"), baselineIn(root))).toEqual([
    "baseline/mugs.txt is missing or empty. Get it back from git.",
  ]);
});

test("writing adds to the baseline, and drops from it only when forced", async () => {
  await write(["red"]);
  await write(["red", "blue"]);
  await expect(write(["blue", "green"])).rejects.toThrow("mugs.txt: Removed or changed: red");
  expect(await baselineIn(root).read("mugs.txt")).toBe("# Mugs.\nblue\nred\n");
  await write(["blue"], true);
  expect(await baselineIn(root).read("mugs.txt")).toBe("# Mugs.\nblue\n");
});

test("a git ref still has what was dropped by force", async () => {
  await write(["red"]);
  git("init");
  git("add", ".");
  git("commit", "-m", "Release");
  await write(["blue"], true);
  expect(await findBreaks(listOf("blue"), baselineIn(root))).toEqual([]);
  expect(await findBreaks(listOf("blue"), await baselineAt(root, "HEAD"))).toEqual([
    "Removed or changed: red",
  ]);
  await expect(baselineAt(root, "v9.9.9")).rejects.toThrow('--against names "v9.9.9"');
});
