import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import * as fs from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { chooseCache } from "../../cli/data/cache.js";

export const hiveFolder = fileURLToPath(new URL("hive/", import.meta.url));

const installTimeoutMs = 900_000;

/** The path of Hive Gateway's program. If it cannot be had it is undefined, loudly; CI throws. */
export async function installHive(): Promise<string | undefined> {
  try {
    return join(await installOnce(), "node_modules/@graphql-hive/gateway/dist/bin.js");
  } catch (error) {
    if (process.env.CI) {
      throw error;
    }
    process.stderr.write(`\nSKIPPED: the tests of Hive Gateway. ${error.message}\n\n`);
    return undefined;
  }
}

async function installOnce(): Promise<string> {
  const lockfile = await fs.readFile(join(hiveFolder, "package-lock.json"));
  const hash = createHash("sha256").update(lockfile).digest("hex").slice(0, 16);
  const fallbackCache = join(tmpdir(), "stoa-test-cache");
  const target = join(chooseCache({ environment: process.env, fallbackCache }), `hive-${hash}`);
  const exists = () =>
    fs.access(target).then(
      () => true,
      () => false,
    );
  if (await exists()) {
    return target;
  }
  const draft = await fs.mkdtemp(`${target}-`);
  try {
    await fs.cp(hiveFolder, draft, { recursive: true });
    const flags = ["--ignore-scripts", "--no-audit", "--no-fund", "--no-update-notifier"];
    await promisify(execFile)("npm", ["ci", ...flags], { cwd: draft, timeout: installTimeoutMs });
    // Another run may have got there first.
    await fs
      .rename(draft, target)
      .catch(async (error) => (await exists()) || Promise.reject(error));
  } finally {
    await fs.rm(draft, { recursive: true, force: true });
  }
  return target;
}
