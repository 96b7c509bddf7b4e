import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { chooseCache } from "../../cli/data/cache.js";
import { runTool } from "../../cli/processes/run-tool.js";
import { checkoutRoot, quietEnvironment } from "./programs.js";
import type { Run } from "./run.js";

const manifest = fileURLToPath(new URL("bench/peers/", checkoutRoot));

/** Gives the folder where bench/peers is installed. Checkouts with the same lockfile share it. */
export async function installPeers(run: Run): Promise<string> {
  const lockfile = fs.readFileSync(join(manifest, "package-lock.json"));
  const hash = createHash("sha256").update(lockfile).digest("hex").slice(0, 16);
  const cache = chooseCache({ environment: process.env, fallbackCache: run.keptDirectory });
  const target = join(cache, `bench-peers-${hash}`);
  if (fs.existsSync(target)) {
    return target;
  }
  run.onProgress(`Installing Vendure and Hive Gateway into ${target}, once.`);
  const draft = fs.mkdtempSync(`${target}-`);
  try {
    fs.cpSync(manifest, draft, { recursive: true });
    await runTool({
      file: "npm",
      args: ["ci", "--ignore-scripts", "--loglevel=error"],
      options: { cwd: draft, env: { ...process.env, ...quietEnvironment }, signal: run.stopping },
    });
    // Another run may have got there first.
    if (!fs.existsSync(target)) {
      fs.renameSync(draft, target);
    }
  } finally {
    fs.rmSync(draft, { recursive: true, force: true });
  }
  return target;
}
