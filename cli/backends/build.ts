import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { join } from "node:path";
import { SetupError } from "#platform/config/setup-error";
import { type Command, startChild } from "../processes/child.js";
import type { Toolchain, Workplace } from "./toolchain.js";

const unusedForMs = 30 * 24 * 60 * 60 * 1000;

interface Build {
  name: string;
  toolchain: Toolchain;
  workplace: Workplace;
  signal?: AbortSignal;
  /** Leaves the processor to whatever else wants it. */
  isBackground?: boolean;
  /** Called, and waited for, unless the cache has this build. */
  beforeBuilding?(): unknown;
}

/** Gives the command that starts a backend, after building it if the cache lacks it. */
export async function ensureBuilt(build: Build): Promise<Command> {
  const { name, toolchain, workplace } = build;
  const version = await toolchain.check(workplace);
  const builds = join(workplace.cache, "backends", name);
  const output = join(builds, keyOf(build, version));
  if (fs.existsSync(output)) {
    fs.utimesSync(output, new Date(), new Date());
  } else {
    await build.beforeBuilding?.();
    fs.mkdirSync(builds, { recursive: true });
    removeUnused(builds);
    await buildInto(output, build);
  }
  return toolchain.command({ ...workplace, output });
}

function keyOf({ toolchain, workplace: { source } }: Build, version: string): string {
  const hash = createHash("sha256").update(`${process.platform} ${process.arch} ${version}`);
  const paths = fs.readdirSync(source, { recursive: true, encoding: "utf8" });
  for (const path of paths.filter(toolchain.isInput).sort()) {
    if (fs.statSync(join(source, path)).isFile()) {
      const contents = fs.readFileSync(join(source, path));
      hash.update(`\0${path}\0${contents.length}\0`).update(contents);
    }
  }
  return hash.digest("hex").slice(0, 32);
}

/** A build appears whole or not at all, so it may be cut short, and two may run at once. */
async function buildInto(output: string, build: Build): Promise<void> {
  const draft = fs.mkdtempSync(`${output}-draft-`);
  // A tool that is stopped leaves its temporary files behind.
  const scratch = fs.mkdtempSync(`${output}-scratch-`);
  const environment = { ...build.workplace.environment, TMPDIR: scratch };
  const workplace = { ...build.workplace, environment };
  try {
    const run = (step: Command) => runStep(step, { ...build, workplace }, `${output}.log`);
    await build.toolchain.build({ ...workplace, output: draft, run });
    if (!fs.existsSync(output)) {
      fs.renameSync(draft, output);
    }
  } finally {
    for (const folder of [draft, scratch]) {
      fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    }
  }
}

async function runStep(step: Command, build: Build, logFile: string): Promise<void> {
  const { workplace, signal, isBackground } = build;
  signal?.throwIfAborted();
  const log = fs.openSync(logFile, "w");
  const child = await startChild(
    {
      file: "nice",
      args: ["-n", isBackground ? "19" : "0", step.file, ...step.args],
      options: {
        cwd: workplace.source,
        env: workplace.environment,
        ...step.options,
        stdio: ["ignore", log, log],
      },
    },
    "SIGINT",
  ).finally(() => fs.closeSync(log));
  signal?.addEventListener("abort", child.stop);
  const ending = await child.ended;
  signal?.removeEventListener("abort", child.stop);
  if (child.process.exitCode !== 0) {
    const lastLine = fs.readFileSync(logFile, "utf8").trim().split("\n").at(-1)?.trim();
    throw new SetupError(`The build failed: ${lastLine || ending} (see ${logFile}).`);
  }
}

/** Checkouts share the cache, so a build goes by its age and not for being another version. */
function removeUnused(builds: string): void {
  for (const path of fs.readdirSync(builds).map((entry) => join(builds, entry))) {
    const lastUsed = fs.statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (lastUsed < Date.now() - unusedForMs) {
      fs.rmSync(path, { recursive: true, force: true });
    }
  }
}
