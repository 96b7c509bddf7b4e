import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join } from "node:path";

/** @param {string} folder */
export function listFiles(folder) {
  if (!fs.existsSync(folder)) {
    return [];
  }
  return fs.readdirSync(folder, { recursive: true }).map((file) => join(folder, String(file)));
}

/**
 * @param {string} root
 * @param {string[]} sources
 */
export function fingerprint(root, sources) {
  const hash = createHash("sha256");
  for (const source of sources) {
    const { size, mtimeMs } = fs.statSync(join(root, source));
    hash.update(`${source} ${size} ${mtimeMs}\n`);
  }
  return hash.digest("hex");
}

/**
 * A running shop may be loading this file, so it is swapped whole, and only if it differs.
 * @param {string} path
 * @param {Uint8Array} contents
 */
export function replaceFile(path, contents) {
  if (fs.existsSync(path) && fs.readFileSync(path).equals(contents)) {
    return;
  }
  const draft = `${path}.${process.pid}.draft`;
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.writeFileSync(draft, contents);
  fs.renameSync(draft, path);
}
