import { expect, inject, test } from "vitest";
import { watch } from "#test/launcher";
import { preparePythonTools, pythonWorkplace, skipsPython } from "#test/python";

// The first run installs the tools.
test.skipIf(skipsPython)("pytest passes", { timeout: 900_000 }, async () => {
  const { file, args } = await preparePythonTools();
  const pytest = watch(file, [...args, "-m", "pytest", "--quiet", "--tb=short"], {
    cwd: pythonWorkplace().source,
    env: { TEST_POSTGRES_URL: inject("postgresAdminUrl"), TEST_NATS_BINARY: inject("natsBinary") },
  });
  const { code, stdout } = await pytest.ended;
  expect(code, pytest.output()).toBe(0);
  console.log(`pytest: ${stdout.trim().split("\n").at(-1)}`);
});
