// Everything in bin/ is plain JavaScript: it runs before anything is installed or built.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "./build.js";

const root = fileURLToPath(new URL("..", import.meta.url));

/**
 * Installs and builds what this checkout lacks. Progress goes to stderr, never to stdout.
 * @param {{ isServerOnly?: boolean }} [options]
 */
export async function prepareOrExit(options) {
  try {
    checkNodeVersion();
    installDependencies();
    await build(root, options);
  } catch (error) {
    console.error(`stoa: ${error instanceof Error ? error.message : error}`);
    process.exit(1);
  }
}

function checkNodeVersion() {
  const [major = 0, minor = 0] = process.versions.node.split(".").map(Number);
  if (major < 20 || (major === 20 && minor < 19)) {
    throw new Error(`Node ${process.versions.node} is too old. Install Node 20.19 or later.`);
  }
}

function installDependencies() {
  const lockfile = readFileSync(join(root, "package-lock.json"));
  const wanted = createHash("sha256").update(lockfile).digest("hex");
  const stamp = join(root, "node_modules", ".stoa-installed");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === wanted) {
    return;
  }
  console.error("Installing dependencies. This can take a few minutes, once.");
  // No dependency needs its install script, and NODE_ENV must not drop the build tools.
  const flags = ["--ignore-scripts", "--include=dev", "--loglevel=error"];
  const npm = spawnSync("npm", ["ci", ...flags], { cwd: root, stdio: ["ignore", 2, 2] });
  if (npm.error) {
    throw new Error("npm was not found. Install it with Node, and put it on PATH.");
  }
  if (npm.status !== 0) {
    throw new Error(
      "npm ci failed. Check that the npm registry is reachable, then run this again.",
    );
  }
  writeFileSync(stamp, wanted);
}
