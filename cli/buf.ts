import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { join } from "node:path";
import { SetupError } from "#platform/config/setup-error";
import { readManifest } from "./checkout.js";
import { cacheOf } from "./data/cache.js";

const bufPackage = "@bufbuild/buf";

/** Runs the buf in node_modules, whatever is on PATH. */
export function runBuf(args: string[], cwd: string) {
  const result = spawnSync(process.execPath, [findBuf(), ...args], {
    cwd,
    env: { ...process.env, BUF_CACHE_DIR: join(cacheOf(process.env), "buf") },
    maxBuffer: 64 * 1024 * 1024,
  });
  const isOk = result.status === 0;
  const complaints = isOk ? "" : `${result.stdout}${result.stderr}`.trim() || "buf failed.";
  return { isOk, output: result.stdout, complaints };
}

/** At 100 MB, buf is too large to install with every shop for the two commands that use it. */
function findBuf(): string {
  try {
    return createRequire(import.meta.url).resolve(`${bufPackage}/bin/buf`);
  } catch {
    const wanted = `${bufPackage}@${readManifest().devDependencies[bufPackage]}`;
    throw new SetupError(
      `Reading protos needs buf. Run \`npm install ${wanted}\` where you installed Stoa.`,
    );
  }
}
