import { existsSync, readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";

/** npm runs these scripts from the package's folder. */
export const root = process.cwd();

/** Generated text, by its path from the root. */
export type Files = [path: string, text: string][];

/** Every file under a folder, each path starting with the folder as it was given. */
export function listFiles(folder: string, base = root): string[] {
  if (!existsSync(resolve(base, folder))) {
    return [];
  }
  return readdirSync(resolve(base, folder), { recursive: true })
    .map((file) => join(folder, String(file)))
    .filter((file) => statSync(resolve(base, file)).isFile())
    .sort();
}
