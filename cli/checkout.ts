import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** The folder of package.json. This file runs from dist/ or from the source. */
export const checkoutRoot = checkoutAbove(fileURLToPath(import.meta.url));

function checkoutAbove(path: string): string {
  const folder = dirname(path);
  const isTop = folder === path || existsSync(join(folder, "package.json"));
  return isTop ? folder : checkoutAbove(folder);
}
