import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";

/** Runs the buf that is pinned in package.json, whatever is on PATH. */
export function runBuf(args: string[], cwd: string) {
  const buf = createRequire(import.meta.url).resolve("@bufbuild/buf/bin/buf");
  const result = spawnSync(process.execPath, [buf, ...args], { cwd, maxBuffer: 64 * 1024 * 1024 });
  const isOk = result.status === 0;
  const complaints = isOk ? "" : `${result.stdout}${result.stderr}`.trim() || "buf failed.";
  return { isOk, output: result.stdout, complaints };
}
