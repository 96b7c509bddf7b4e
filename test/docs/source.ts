import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { projectRoot } from "#test/launcher";

const listing = ["ls-files", "--cached", "--others", "--exclude-standard"];

export const projectFiles = execFileSync("git", listing, { cwd: projectRoot, encoding: "utf8" })
  .trim()
  .split("\n")
  .filter((file) => existsSync(join(projectRoot, file)));

// A name that only a test, or the record of an earlier release, still has is not the product's.
const notSource = /^(docs|baseline)\/|^test\/(?!support\/)|\.(md|test\.ts)$|package-lock\.json$/;

export const sourceText = projectFiles
  .filter((file) => !notSource.test(file))
  .map((file) => readFileSync(join(projectRoot, file), "utf8"))
  .join("\n");
