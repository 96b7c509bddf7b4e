import { expect, test } from "vitest";
import { buildTimeoutMs } from "#test/go";
import { readDataSet, versions } from "./data-set.js";
import { expectToOpenWhole } from "./open-data-set.js";

test("the first release's data set is still here", () => {
  expect(versions).toContain("0.1.0");
});

test.for(versions)("the data of %s opens whole", { timeout: buildTimeoutMs }, (version) =>
  expectToOpenWhole(readDataSet(version)),
);
