import { expect, inject, test } from "vitest";
import { buildTimeoutMs, go } from "#test/go";
import { watch } from "#test/launcher";

test.skipIf(!go)(
  "the Go tests pass, and none is skipped",
  { timeout: buildTimeoutMs },
  async () => {
    const env = {
      ...go.env,
      STOA_TEST_POSTGRES_URL: inject("postgresAdminUrl"),
      STOA_TEST_NATS_SERVER: inject("natsBinary"),
    };
    const args = ["test", "-v", "-count=1", "-vet=off", "./..."];
    const { code, stdout, stderr } = await watch("go", args, { cwd: go.cwd, env }).ended;
    expect(code, `${stdout}${stderr}`).toBe(0);
    expect(stdout).toContain("--- PASS");
    expect(stdout).not.toContain("--- SKIP");
  },
);
