import { expect, it } from "vitest";
import { scheduleFaults } from "./schedule.js";

const size = { faults: 200, checkouts: 10_000 };

it("gives the same faults for the same seed, and others for another", () => {
  expect(scheduleFaults({ ...size, seed: 1 })).toEqual(scheduleFaults({ ...size, seed: 1 }));
  expect(scheduleFaults({ ...size, seed: 1 })).not.toEqual(scheduleFaults({ ...size, seed: 2 }));
});

it.each([size, { faults: 500, checkouts: 50 }])("has every fault due during %o", (asked) => {
  const due = scheduleFaults({ ...asked, seed: 1 }).map(({ at }) => at);
  expect(due).toHaveLength(asked.faults);
  expect(Math.min(...due)).toBeGreaterThan(0);
  expect(Math.max(...due)).toBeLessThan(asked.checkouts);
  expect(new Set(due).size).toBeLessThan(asked.faults);
});

it("kills and freezes each of the 13 processes within 38 faults", () => {
  const faults = scheduleFaults({ faults: 38, checkouts: 300, seed: 7 });
  for (const wanted of ["kill", "freeze"]) {
    const targets = faults.filter(({ kind }) => kind === wanted).map(({ target }) => target);
    expect(new Set(targets).size).toBe(13);
  }
});
