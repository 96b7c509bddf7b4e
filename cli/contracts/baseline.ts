import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { SetupError } from "#platform/config/setup-error";
import { runTool } from "../processes/run-tool.js";
import type { Contract } from "./contract.js";

/** What has been released, as the files of a baseline/ folder. */
export interface Baseline {
  name: string;
  /** Gives nothing if there is no such file. */
  read(file: string): Promise<string | undefined>;
}

export function baselineIn(root: string): Baseline {
  return {
    name: "the baseline",
    async read(file) {
      const path = join(root, "baseline", file);
      return existsSync(path) ? readFileSync(path, "utf8").replaceAll("\r\n", "\n") : undefined;
    },
  };
}

/** The baseline as a git ref has it. */
export async function baselineAt(root: string, ref: string): Promise<Baseline> {
  const git = (...args: string[]) => runTool({ file: "git", args, options: { cwd: root } });
  const commit = await git("rev-parse", "--verify", "--end-of-options", `${ref}^{commit}`).catch(
    () => {
      const remedy = "Set it to a tag, branch or commit that this clone has fetched.";
      throw new SetupError(`--against names ${JSON.stringify(ref)}, which is not here. ${remedy}`);
    },
  );
  return {
    name: `the baseline of ${ref}`,
    read: (file) => git("show", `${commit.trim()}:./baseline/${file}`).catch(() => undefined),
  };
}

/** What today's code breaks of one contract. */
export async function findBreaks(contract: Contract, baseline: Baseline): Promise<string[]> {
  const released = await baseline.read(contract.file);
  if (!released) {
    return [`baseline/${contract.file} is missing or empty. Get it back from git.`];
  }
  return contract.breaks(released, await contract.describe());
}

/** Writes every file, or none if that would drop a promise and is not forced. */
export async function writeBaseline(options: {
  root: string;
  contracts: readonly Contract[];
  isForced: boolean;
}): Promise<void> {
  const { root, contracts, isForced } = options;
  const texts = new Map<string, string>();
  const breaks: string[] = [];
  for (const { file, describe, breaks: compare } of contracts) {
    const current = await describe();
    const released = isForced ? undefined : await baselineIn(root).read(file);
    texts.set(file, current);
    breaks.push(...(released ? compare(released, current) : []).map((text) => `${file}: ${text}`));
  }
  if (breaks.length > 0) {
    const remedy = "Undo these, or add --force if they were never released.";
    throw new SetupError([`The baseline was not written. ${remedy}`, ...breaks].join("\n  "));
  }
  mkdirSync(join(root, "baseline"), { recursive: true });
  for (const [file, text] of texts) {
    writeFileSync(join(root, "baseline", file), text);
  }
}
