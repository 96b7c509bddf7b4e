import { expect, it } from "vitest";
import { isAtLeast } from "./app-version.js";

it.each(["2.10.0", "2.10", "2.10.0.1", "10.0.0", "v2.11", "2.10.0-345", "2.10.0+7", "2.10.1-beta"])(
  "takes %s for at least 2.10.0",
  (version) => {
    expect(isAtLeast(version, "2.10.0")).toBe(true);
  },
);

it.each(["2.9.9", "2", "1.99.0", "2.10.0-rc.1", "2.9.0-99999", "latest", "3..0", "3x"])(
  "does not take %s for at least 2.10.0",
  (version) => {
    expect(isAtLeast(version, "2.10.0")).toBe(false);
  },
);
