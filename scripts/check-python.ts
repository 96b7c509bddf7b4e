// Checks the Python source: `lint` with ruff, `types` with mypy. `format` lets ruff mend it.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { reasonOf } from "#platform/telemetry/log";
import { preparePythonTools, pythonWorkplace } from "./python-tools.js";

const { source, cache } = pythonWorkplace();
const checks: Record<string, string[][]> = {
  lint: [
    ["ruff", "check", "--no-cache"],
    ["ruff", "format", "--no-cache", "--diff"],
  ],
  format: [
    ["ruff", "check", "--no-cache", "--fix-only"],
    ["ruff", "format", "--no-cache"],
  ],
  types: [["mypy", "--cache-dir", join(cache, "mypy")]],
};

try {
  const steps = checks[process.argv[2] ?? ""];
  if (!steps) {
    throw new Error(`Expected one of ${Object.keys(checks).join(", ")}.`);
  }
  const { file, args } = await preparePythonTools();
  for (const step of steps) {
    const { status } = spawnSync(file, [...args, "-m", ...step], { cwd: source, stdio: "inherit" });
    if (status !== 0) {
      process.exitCode = 1;
    }
  }
} catch (error) {
  console.error(reasonOf(error));
  process.exitCode = 1;
}
