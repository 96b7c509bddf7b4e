import { expect, it } from "vitest";
import { createBuckets } from "./buckets.js";

function start() {
  const clock = { ms: 0 };
  const buckets = createBuckets({ perMinute: 3, mostClients: 2, now: () => clock.ms });
  const take = (client: string, times: number) =>
    Array.from({ length: times }, () => buckets.take(client));
  return { clock, buckets, take };
}

it("allows a minute's requests at once, and another after the wait that it names", () => {
  const { clock, take } = start();
  expect(take("ana", 5)).toEqual([0, 0, 0, 20, 20]);
  expect(take("ben", 1)).toEqual([0]);
  clock.ms += 20_000;
  expect(take("ana", 2)).toEqual([0, 20]);
  clock.ms += 3_600_000;
  expect(take("ana", 4)).toEqual([0, 0, 0, 20]);
});

it("charges what was used elsewhere, up to a minute of debt", () => {
  const { buckets, take } = start();
  buckets.charge("ana", 2);
  expect(take("ana", 2)).toEqual([0, 20]);
  buckets.charge("ana", 1000);
  expect(take("ana", 1)).toEqual([80]);
});

it("forgets the quietest client when it is full", () => {
  const { take } = start();
  take("ana", 3);
  take("ben", 3);
  take("cy", 1);
  expect([...take("ben", 1), ...take("ana", 1)]).toEqual([20, 0]);
});
