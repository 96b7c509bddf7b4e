import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join, relative } from "node:path";
import { fingerprint, listFiles, replaceFile } from "./files.js";

/**
 * Bundles the shop and the console into dist/storefront/, unless that is current.
 * @param {string} root
 */
export async function buildStorefront(root) {
  const stamp = join(root, "dist", ".storefront-fingerprint");
  const sources = listSources(root);
  const wanted = fingerprint(root, sources);
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, "utf8") === wanted) {
    return;
  }
  // Vite sets NODE_ENV in its process, and Stoa's own mode follows that variable.
  const bundler = spawn(process.execPath, [join(root, "bin", "bundle-storefront.js")], {
    cwd: root,
    env: { ...process.env, NODE_ENV: "production" },
    stdio: ["ignore", 2, 2],
  });
  const [code] = await once(bundler, "close");
  if (code !== 0) {
    throw new Error("The storefront could not be built. The reason is above.");
  }
  replaceFile(stamp, Buffer.from(wanted));
}

/** @param {string} root */
function listSources(root) {
  return [...listFiles(join(root, "storefront")), join(root, "package-lock.json")]
    .filter((file) => /\.(tsx?|js|json|css|html|svg)$/.test(file) && !file.endsWith(".test.ts"))
    .filter((file) => fs.existsSync(file))
    .map((file) => relative(root, file))
    .sort();
}
