import { expect, it } from "vitest";
import { welcome } from "./welcome.js";

it("says where the shop and the console are", () => {
  const components = [{ name: "bff-web", url: "http://127.0.0.1:5001/graphql" }];
  const text = welcome({ components, dataDir: ".stoa" });
  expect(text).toContain("Open the shop:\n  http://127.0.0.1:5001/\n");
  expect(text).toContain("Open the staff console:\n  http://127.0.0.1:5001/console\n");
});
