// Fails if a source file breaks one of the import rules.
import { readFileSync } from "node:fs";
import { brokenImportRule, importsOf } from "./import-rules.js";
import { listFiles } from "./workspace.js";

const files = ["platform", "subgraphs", "bff-web", "bff-mobile", "storefront"]
  .flatMap((folder) => listFiles(folder))
  .filter((file) => /\.tsx?$/.test(file) && file !== "subgraphs/registry.ts");

for (const file of files) {
  for (const specifier of importsOf(readFileSync(file, "utf8"))) {
    const rule = brokenImportRule(file, specifier);
    if (rule) {
      console.error(`${file} imports ${specifier}, but ${rule}.`);
      process.exitCode = 1;
    }
  }
}
