import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** The folder of package.json: a checkout, or an installed package. */
export const checkoutRoot = checkoutAbove(fileURLToPath(import.meta.url));

export function readManifest(): { version: string; devDependencies: Record<string, string> } {
  return JSON.parse(readFileSync(join(checkoutRoot, "package.json"), "utf8"));
}

/** This file runs from dist/ or from the source, so its depth varies. */
function checkoutAbove(path: string): string {
  const folder = dirname(path);
  const isTop = folder === path || existsSync(join(folder, "package.json"));
  return isTop ? folder : checkoutAbove(folder);
}
