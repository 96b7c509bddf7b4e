import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import { projectRoot } from "#test/launcher";

/** What a clone would hold if the working tree were committed. */
export function copySource(target: string): void {
  const flags = ["-z", "--cached", "--others", "--exclude-standard"];
  const listed = execFileSync("git", ["ls-files", ...flags], {
    cwd: projectRoot,
    encoding: "utf8",
  });
  for (const file of listed.split("\0").filter(Boolean)) {
    if (fs.existsSync(join(projectRoot, file))) {
      fs.cpSync(join(projectRoot, file), join(target, file));
    }
  }
}

/** Every path under a folder, but none beyond a link. */
export function listPaths(folder: string): string[] {
  return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const below = entry.isDirectory() ? listPaths(join(folder, entry.name)) : [];
    return [entry.name, ...below.map((path) => join(entry.name, path))];
  });
}

/** Gives a function that lists what has been written, added or removed in a folder since. */
export function trackChanges(folder: string): () => string[] {
  // A folder's own time gives away a file that came and went.
  const timesOf = () =>
    new Map([".", ...listPaths(folder)].map((at) => [at, fs.lstatSync(join(folder, at)).mtimeMs]));
  const before = timesOf();
  return () => [...timesOf()].filter(([at, time]) => before.get(at) !== time).map(([at]) => at);
}
