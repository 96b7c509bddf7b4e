import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, it, onTestFinished } from "vitest";
import { reservePorts } from "#test/ports";

const program = fileURLToPath(new URL("../dist/bench/speed.js", import.meta.url));

/** Gives what it printed, whatever its exit code: a busy machine may miss a target. */
function bench(args) {
  return new Promise((resolve) => {
    const child = execFile(process.execPath, [program, ...args], (_error, stdout, stderr) =>
      resolve({ stdout, stderr }),
    );
    onTestFinished(() => void child.kill());
  });
}

it("measures and profiles Stoa on a tiny catalogue", { timeout: 600_000 }, async () => {
  const { port, release } = await reservePorts();
  onTestFinished(release);
  const directory = mkdtempSync(join(tmpdir(), "stoa-profiles-"));
  onTestFinished(() => rmSync(directory, { recursive: true }));
  const { stdout } = await bench([
    ...`--only stoa --products 60 --rounds 1 --seconds 1 --json --port ${port}`.split(" "),
    ...["--set", "STOA_SKIP=reviews,recommendations", "--profile", directory],
  ]);

  const { failures, rates } = JSON.parse(stdout);
  expect(failures).toEqual([]);
  expect(rates.map(({ work }) => work)).toEqual(["listing", "product", "checkout"]);
  for (const { work, perSecond, cpuMsByGroup, megabytesByGroup } of rates) {
    expect(perSecond.median).toBeGreaterThan(0);
    expect(cpuMsByGroup.Node).toBeGreaterThan(0);
    expect(megabytesByGroup.PostgreSQL).toBeGreaterThan(0);
    expect(megabytesByGroup.NATS).toBeGreaterThan(0);
    const profile = readFileSync(join(directory, `stoa-${work}.cpuprofile`), "utf8");
    expect(profile).toContain("/dist/subgraphs/");
  }
});

it("refuses a part that does not exist, and names those that do", async () => {
  expect((await bench(["--only", "stoa,shopify"])).stderr).toContain("Use any of stoa, cached,");
});
