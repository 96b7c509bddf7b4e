import { expect, onTestFinished, test } from "vitest";
import { createLog } from "#platform/telemetry/log";
import { startChild } from "../processes/child.js";
import { identify } from "../processes/identity.js";
import { createUnit, nextDelay } from "./unit.js";

/** A unit of real processes, each of which is ready when the test says so. */
function createSleeper() {
  const launched: { pid: number; beReady(): void }[] = [];
  const unit = createUnit({
    name: "sleeper",
    log: createLog("silent"),
    async launch() {
      const child = await startChild({ file: "sleep", args: ["600"] }, "SIGTERM");
      const ready = new Promise<void>((beReady, fail) => {
        launched.push({ pid: child.pid, beReady });
        child.ended.then((ending) => fail(new Error(ending)));
      });
      ready.catch(() => {});
      return { ...child, waitUntilReady: () => ready };
    },
  });
  onTestFinished(unit.stop);
  async function launchNumber(count: number) {
    await expect.poll(() => launched.length).toBe(count);
    return launched[count - 1];
  }
  return { unit, launchNumber };
}

test("the delay doubles up to ten seconds, and starts over after a steady run", () => {
  const delays = [0];
  while (delays.length < 9) {
    delays.push(nextDelay(delays.at(-1), 100));
  }
  expect(delays.slice(1)).toEqual([250, 500, 1000, 2000, 4000, 8000, 10_000, 10_000]);
  expect(nextDelay(10_000, 30_000)).toBe(250);
});

test("a start that fails is reported, and tried again", async () => {
  const { unit, launchNumber } = createSleeper();
  const started = unit.start();
  process.kill((await launchNumber(1)).pid, "SIGKILL");
  await expect(started).rejects.toThrow("Could not start sleeper: SIGKILL.");
  const second = await launchNumber(2);
  second.beReady();
  await expect.poll(unit.inspect).toEqual({ state: "up", pid: second.pid });
});

test("a stop in the middle of a start ends the process, and fails the start", async () => {
  const { unit, launchNumber } = createSleeper();
  const started = unit.start().catch((error) => error.message);
  const { pid } = await launchNumber(1);
  await unit.stop();
  expect(await started).toBe("sleeper was stopped before it was up.");
  expect(identify(pid)).toBeUndefined();
  expect(unit.inspect()).toEqual({ state: "stopped", pid: null });
});

test("starts during a stop wait for it, and share one new process", async () => {
  const { unit, launchNumber } = createSleeper();
  const started = unit.start();
  const first = await launchNumber(1);
  first.beReady();
  await started;

  const all = Promise.all([unit.stop(), unit.start(), unit.start()]);
  const second = await launchNumber(2);
  expect(identify(first.pid)).toBeUndefined();
  second.beReady();
  await all;
  expect(unit.inspect()).toEqual({ state: "up", pid: second.pid });
});
