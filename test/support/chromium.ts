import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const folders = (process.env.PATH ?? "").split(delimiter);

export const chromiumPath = ["chromium", "chromium-browser", "google-chrome"]
  .flatMap((name) => folders.map((folder) => join(folder, name)))
  .find((path) => existsSync(path));

export const noChromium = "There is no chromium, chromium-browser or google-chrome on PATH.";

/** Says so, where it cannot be missed, if the browser tests were skipped. */
export function warnWithoutChromium(): void {
  if (!chromiumPath && !process.env.CI) {
    const rule = "!".repeat(80);
    console.warn(`\n${rule}\nTHE BROWSER TESTS DO NOT RUN HERE.\n${noChromium}\n${rule}\n`);
  }
}
