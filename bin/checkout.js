// Everything in bin/ is plain JavaScript: it runs before anything is installed or built.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "./build.js";
import { replaceFile } from "./files.js";
import { requireNodeVersion } from "./node-version.js";

export const root = fileURLToPath(new URL("..", import.meta.url));

/**
 * Installs and builds what this checkout lacks. Progress goes to stderr, never to stdout.
 * @param {{ isServerOnly?: boolean }} [options]
 */
export async function prepareOrExit(options) {
  requireNodeVersion();
  try {
    installDependencies();
    await build(root, options);
  } catch (error) {
    console.error(`stoa: ${error instanceof Error ? error.message : error}`);
    process.exit(1);
  }
}

/** Makes node_modules match the lockfile. */
export function installDependencies() {
  const lockfile = readFileSync(join(root, "package-lock.json"), "utf8");
  const wanted = createHash("sha256").update(lockfile).digest("hex");
  const stamp = join(root, "node_modules", ".stoa-installed");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === wanted) {
    return;
  }
  if (!isInstalled(JSON.parse(lockfile).packages)) {
    runNpmCi();
  }
  replaceFile(stamp, Buffer.from(wanted));
}

/**
 * True after the user's own `npm install`, and after the one that npm runs on a git dependency.
 * @param {Record<string, { version: string, optional?: boolean }>} packages
 */
function isInstalled(packages) {
  // npm writes this file last, so an install that was cut short has none.
  const isWhole = existsSync(join(root, "node_modules", ".package-lock.json"));
  return (
    isWhole &&
    Object.entries(packages).every(([folder, { version, optional }]) => {
      const manifest = join(root, folder, "package.json");
      return existsSync(manifest)
        ? JSON.parse(readFileSync(manifest, "utf8")).version === version
        : optional;
    })
  );
}

function runNpmCi() {
  console.error("Installing dependencies. This can take a few minutes, once.");
  // No dependency needs its install script, and NODE_ENV must not drop the build tools.
  const flags = ["--ignore-scripts", "--include=dev", "--loglevel=error"];
  // An npm that runs this as a script hands its own flags down, as `npm pack --dry-run` does.
  const undone = ["--no-dry-run", "--no-global", "--no-package-lock-only"];
  const npm = spawnSync("npm", ["ci", ...flags, ...undone], { cwd: root, stdio: ["ignore", 2, 2] });
  if (npm.error) {
    throw new Error("npm was not found. Install it with Node, and put it on PATH.");
  }
  if (npm.status !== 0) {
    throw new Error(
      "npm ci failed. Check that the npm registry is reachable, then run this again.",
    );
  }
}
