import { existsSync } from "node:fs";
import { join } from "node:path";
import { extract } from "tar";
import { SetupError } from "#platform/config/setup-error";
import { runTool } from "../processes/run-tool.js";

/** The newest `v*` tag. There is none in a shallow clone without tags, or outside git. */
export async function latestRelease(root: string): Promise<string | undefined> {
  // Without its own .git, a copy of Stoa would be judged by the tags of a repository around it.
  if (!existsSync(join(root, ".git"))) {
    return undefined;
  }
  const newestFirst = ["-c", "versionsort.suffix=-", "tag", "--list", "--sort=-v:refname", "v*"];
  const tags = await git(root, newestFirst).catch((error) => {
    throw new SetupError(`The releases cannot be listed (${error.message}). Check that git works.`);
  });
  return tags.split("\n")[0] || undefined;
}

/** Writes those of the paths that the ref has into an empty folder. */
export async function exportBaseline(options: {
  root: string;
  ref: string;
  paths: string[];
  folder: string;
}): Promise<void> {
  const { root, ref, paths, folder } = options;
  const commit = await git(root, ["rev-parse", "--verify", "--end-of-options", `${ref}^{commit}`])
    .then((output) => output.trim())
    .catch(() => {
      const remedy = "Set it to a tag, branch or commit that this clone has fetched.";
      throw new SetupError(`--against names ${JSON.stringify(ref)}, which is not here. ${remedy}`);
    });
  const listed = await git(root, ["ls-tree", "--name-only", commit, "--", ...paths]);
  const present = listed.split("\n").filter(Boolean);
  if (present.length > 0) {
    const file = join(folder, "baseline.tar");
    await git(root, ["archive", "--output", file, commit, "--", ...present]);
    await extract({ file, cwd: folder });
  }
}

function git(cwd: string, args: string[]): Promise<string> {
  return runTool({ file: "git", args, options: { cwd } });
}
