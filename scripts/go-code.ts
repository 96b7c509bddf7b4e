import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { findGo, goDomains } from "./go-modules.js";
import { type Files, listFiles, root } from "./workspace.js";

export const goCodeFolders = goDomains.map((domain) => `subgraphs/${domain}/service/gen`);

/**
 * The protobuf code of each Go backend, by its buf.gen.yaml. Go is slow to start its plugins, so it
 * runs only if their inputs have changed, or with `isForced`.
 */
export async function generateGoCode({ isForced }: { isForced: boolean }): Promise<Files> {
  const files = await Promise.all(goDomains.map((domain) => generateFor(domain, isForced)));
  return files.flat();
}

async function generateFor(domain: string, isForced: boolean): Promise<Files> {
  const service = `subgraphs/${domain}/service`;
  const committed = readFolder(`${service}/gen`, root);
  const stampFile = `${service}/gen/inputs.sha256`;
  const stamp = `${hashInputs(service)}\n`;
  if (!isForced && new Map(committed).get(stampFile) === stamp) {
    return committed;
  }
  const options = await findGo(domain, "generating the Go code");
  if (!options) {
    return committed;
  }
  const output = mkdtempSync(join(tmpdir(), "stoa-proto-"));
  try {
    const args = ["generate", "--output", join(output, service)];
    execFileSync("buf", args, { ...options, stdio: "inherit" });
    return [...readFolder(`${service}/gen`, output), [stampFile, stamp]];
  } finally {
    rmSync(output, { recursive: true });
  }
}

/** Covers the types that the template lists, with their comments, and the plugins' versions. */
function hashInputs(service: string): string {
  const template = readFileSync(join(root, service, "buf.gen.yaml"), "utf8");
  const types = [...template.matchAll(/^ +- (stoa\.\S+)$/gm)].map(([, type]) => `--type=${type}`);
  const image = execFileSync("buf", ["build", ...types, "--output", "-#format=json"], {
    cwd: root,
    encoding: "utf8",
    maxBuffer: 64 * 1024 * 1024,
  });
  const withoutLineNumbers = JSON.parse(image, (key, value) => (key === "span" ? 0 : value));
  return createHash("sha256")
    .update(template)
    .update(readFileSync(join(root, service, "go.mod")))
    .update(JSON.stringify(withoutLineNumbers))
    .digest("hex");
}

function readFolder(folder: string, base: string): Files {
  return listFiles(folder, base).map((file) => [file, readFileSync(join(base, file), "utf8")]);
}
