import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join } from "node:path";

const sourceFolders = [
  "bench",
  "bff-mobile",
  "bff-web",
  "cli",
  "conformance",
  "gateway",
  "platform",
  "proto/gen",
  "scripts",
  "subgraphs",
];

/**
 * Mirrors the source into dist/, with types stripped, unless dist/ is current.
 * @param {string} root
 */
export async function build(root) {
  const sources = listSources(root);
  const dist = join(root, "dist");
  const stamp = join(dist, ".fingerprint");
  const wanted = fingerprint(root, sources);
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, "utf8") === wanted) {
    return;
  }
  const outputs = await transpile(root, sources);
  for (const asset of sources.filter((source) => !source.endsWith(".ts"))) {
    outputs.set(join(dist, asset), fs.readFileSync(join(root, asset)));
  }
  // A migration that was renamed in the source must not live on here.
  for (const stale of listFiles(dist).filter((file) => isBuilt(file) && !outputs.has(file))) {
    fs.rmSync(stale, { force: true });
  }
  for (const [path, contents] of outputs) {
    replaceFile(path, contents);
  }
  replaceFile(stamp, Buffer.from(wanted));
}

/** @param {string} root */
function listSources(root) {
  return sourceFolders
    .flatMap((folder) => listFiles(join(root, folder)))
    .filter((file) => /\.(ts|graphql|sql)$/.test(file) && !file.endsWith(".test.ts"))
    .map((file) => file.slice(join(root, "/").length))
    .sort();
}

/** @param {string} folder */
function listFiles(folder) {
  if (!fs.existsSync(folder)) {
    return [];
  }
  return fs.readdirSync(folder, { recursive: true }).map((file) => join(folder, String(file)));
}

/** @param {string} file */
function isBuilt(file) {
  return /\.(js|map|graphql|sql)$/.test(file);
}

/**
 * @param {string} root
 * @param {string[]} sources
 */
function fingerprint(root, sources) {
  const hash = createHash("sha256");
  for (const source of sources) {
    const { size, mtimeMs } = fs.statSync(join(root, source));
    hash.update(`${source} ${size} ${mtimeMs}\n`);
  }
  return hash.digest("hex");
}

/**
 * @param {string} root
 * @param {string[]} sources
 * @returns {Promise<Map<string, Uint8Array>>}
 */
async function transpile(root, sources) {
  const esbuild = await import("esbuild");
  const { outputFiles } = await esbuild.build({
    absWorkingDir: root,
    entryPoints: sources.filter((source) => source.endsWith(".ts")),
    outbase: ".",
    outdir: "dist",
    format: "esm",
    target: "node20",
    sourcemap: true,
    sourcesContent: false,
    logLevel: "silent",
    write: false,
  });
  await esbuild.stop();
  return new Map(outputFiles.map((file) => [file.path, file.contents]));
}

/**
 * A running shop may be loading this file, so it is swapped whole, and only if it differs.
 * @param {string} path
 * @param {Uint8Array} contents
 */
function replaceFile(path, contents) {
  if (fs.existsSync(path) && fs.readFileSync(path).equals(contents)) {
    return;
  }
  const draft = `${path}.${process.pid}.draft`;
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.writeFileSync(draft, contents);
  fs.renameSync(draft, path);
}
