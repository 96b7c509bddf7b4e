import * as fs from "node:fs";
import { join } from "node:path";
import { fingerprint, listFiles, replaceFile } from "./files.js";
import { buildStorefront } from "./storefront.js";
import { copyThirdPartyFiles } from "./third-party.js";

const sourceFolders = [
  "bench",
  "bff-mobile",
  "bff-web",
  "cli",
  "conformance",
  "dev",
  "gateway",
  "platform",
  "proto/gen",
  "scripts",
  "subgraphs",
];

/**
 * Brings dist/ up to date.
 * @param {string} root
 * @param {{ isServerOnly?: boolean }} [options]
 */
export async function build(root, { isServerOnly } = {}) {
  const steps = [isServerOnly || buildStorefront(root), buildServer(root)];
  // When one fails the other still ends first, so that no bundler outlives this call.
  await Promise.allSettled(steps);
  await Promise.all(steps);
}

/**
 * Where a TypeScript file is built to, if it is. Both paths are from the root.
 * @param {string} source
 */
export function builtPathOf(source) {
  const isMirrored = sourceFolders.some((folder) => source.startsWith(`${folder}/`));
  const isModule = source.endsWith(".ts") && !source.endsWith(".test.ts");
  return isMirrored && isModule ? join("dist", source.replace(/ts$/, "js")) : undefined;
}

/**
 * Mirrors the source into dist/, with types stripped, unless dist/ is current.
 * @param {string} root
 */
async function buildServer(root) {
  const sources = listSources(root);
  const dist = join(root, "dist");
  const stamp = join(dist, ".fingerprint");
  const wanted = fingerprint(root, [...sources, "package-lock.json"]);
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, "utf8") === wanted) {
    return;
  }
  const outputs = await transpile(root, sources);
  for (const asset of sources.filter((source) => !source.endsWith(".ts"))) {
    outputs.set(join(dist, asset), fs.readFileSync(join(root, asset)));
  }
  // A migration that was renamed in the source must not live on here.
  const present = sourceFolders.flatMap((folder) => listFiles(join(dist, folder)));
  for (const stale of present.filter((file) => isBuilt(file) && !outputs.has(file))) {
    fs.rmSync(stale, { force: true });
  }
  for (const [path, contents] of outputs) {
    replaceFile(path, contents);
  }
  copyThirdPartyFiles(root);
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

/** @param {string} file */
function isBuilt(file) {
  return /\.(js|map|graphql|sql)$/.test(file);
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
