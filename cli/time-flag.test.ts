import { expect, it } from "vitest";
import { readTimeFlag } from "./time-flag.js";

const read = (given: string) => readTimeFlag("--wait", given, { least: "1s", most: "2d" });

it.each([
  ["1", 1],
  ["90s", 90],
  ["15m", 900],
  ["12h", 43_200],
  ["2d", 172_800],
])("reads %s as %i seconds", (given, seconds) => {
  expect(read(given)).toBe(seconds);
});

it.each(["", "0", "49h", "-1", "1.5h", "5 m", "soon"])(
  "refuses %j, and names the flag",
  (given) => {
    expect(() => read(given)).toThrow("--wait is not valid. Set it to a time from 1s to 2d");
  },
);
