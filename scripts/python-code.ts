import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { hasPython, preparePythonTools } from "./python-tools.js";
import { type Files, listFiles, root } from "./workspace.js";

const service = "subgraphs/recommendations/service";
export const pythonFolder = `${service}/recommendations/gen`;
const stampFile = `${pythonFolder}/fingerprint`;

/** All that the service uses. A change to any other message, or to a comment, needs no Python. */
const types = [
  "stoa.catalog.v1.ProductChanged",
  "stoa.common.v1.Violation",
  "stoa.orders.v1.OrderChanged",
  "stoa.recommendations.v1.RecommendationsService",
];

/** The plugins run only if the fingerprint says that their input or their output has changed. */
export async function generatePython(): Promise<Files> {
  const images = [
    buildImage(["proto", ...types.flatMap((type) => ["--type", type])]),
    buildImage([`${service}/proto`]),
  ];
  const current = readGenerated(root);
  const stamp = current.find(([path]) => path === stampFile)?.[1];
  if (stamp === fingerprint(images, current)) {
    return current;
  }
  if (!process.env.CI && !(await hasPython())) {
    console.warn(`${pythonFolder} is not current. Run npm run generate where there is Python.`);
    return current;
  }
  const files = await runPlugins(images);
  return [...files, [stampFile, fingerprint(images, files)]];
}

function buildImage(args: string[]): Buffer {
  return execFileSync("buf", ["build", ...args, "--exclude-source-info", "--output", "-"], {
    cwd: root,
  });
}

function fingerprint(images: Buffer[], files: Files): string {
  const pins = readFileSync(join(root, service, "requirements-dev.txt"), "utf8");
  const plugins = pins.match(/^protoc-gen-.*/gm);
  const code = files.filter(([path]) => path !== stampFile);
  const hash = createHash("sha256").update(JSON.stringify([plugins, code]));
  return `${hash.update(Buffer.concat(images)).digest("hex")}\n`;
}

async function runPlugins(images: Buffer[]): Promise<Files> {
  const { file, args } = await preparePythonTools();
  const plugin = (module: string, opt: string[] = []) => ({
    local: [file, ...args, "-c", `import ${module}; ${module}.main()`],
    out: pythonFolder,
    strategy: "all",
    opt,
  });
  const plugins = [plugin("protoc_gen_py"), plugin("protoc_gen_connectrpc", ["io=async"])];
  const template = JSON.stringify({ version: "v2", plugins });
  const output = mkdtempSync(join(tmpdir(), "stoa-python-"));
  try {
    for (const image of images) {
      writeFileSync(join(output, "image.binpb"), image);
      const flags = ["--template", template, "--include-imports"];
      execFileSync("buf", ["generate", "image.binpb", ...flags], { cwd: output, stdio: "inherit" });
    }
    return readGenerated(output);
  } finally {
    rmSync(output, { recursive: true });
  }
}

function readGenerated(base: string): Files {
  return listFiles(pythonFolder, base)
    .filter((path) => !path.includes("__pycache__"))
    .map((path) => [path, readFileSync(join(base, path), "utf8")]);
}
