import { defineConfig } from "vitest/config";
import configure from "../../../vitest.config.js";

// The writer is no part of any tier, but it drives a shop with what the tests use.
export default defineConfig((environment) => {
  const { test, ...rest } = configure(environment);
  const include = ["test/release/writer/write-data-set.ts"];
  return { ...rest, test: { ...test, include, bail: 1, testTimeout: 900_000 } };
});
