// Runs Vite, and writes what it makes to dist/storefront/, with a Brotli and a gzip copy of text.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { brotliCompress, constants, gzip } from "node:zlib";
import { build } from "vite";
import { listFiles, replaceFile } from "./files.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const folder = join(root, "dist", "storefront");

const files = new Map((await Promise.all((await bundle()).map(withCompressedCopies))).flat());
// A running shop must never serve a page before the files that it names.
const pagesLast = [...files].sort(([a], [b]) => Number(isPage(a)) - Number(isPage(b)));
for (const [path, contents] of pagesLast) {
  replaceFile(path, contents);
}
for (const path of listFiles(folder).filter((file) => isOutput(file) && !files.has(file))) {
  rmSync(path, { force: true });
}

/** @typedef {[path: string, contents: Buffer]} Output */

/** @returns {Promise<Output[]>} */
async function bundle() {
  const result = await build({
    configFile: join(root, "storefront", "vite.config.js"),
    configLoader: "native",
    logLevel: "error",
    build: { write: false, license: { fileName: "licenses.md" } },
  });
  return [result]
    .flat()
    .flatMap((part) => ("output" in part ? part.output : []))
    .map((file) => [
      join(folder, file.fileName),
      Buffer.from(file.type === "chunk" ? file.code : file.source),
    ]);
}

/**
 * @param {Output} output
 * @returns {Promise<Output[]>}
 */
async function withCompressedCopies(output) {
  const [path, contents] = output;
  if (!/\.(js|css|svg)$/.test(path)) {
    return [output];
  }
  // The last two levels of Brotli would add seconds to a first start.
  const params = { [constants.BROTLI_PARAM_QUALITY]: 9 };
  return [
    output,
    [`${path}.br`, await promisify(brotliCompress)(contents, { params })],
    [`${path}.gz`, await promisify(gzip)(contents, { level: 9 })],
  ];
}

/** @param {string} path */
function isPage(path) {
  return path.endsWith(".html");
}

/** @param {string} path */
function isOutput(path) {
  return /\.(js|css|svg|woff2|html|br|gz)$/.test(path);
}
