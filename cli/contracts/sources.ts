import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { checkoutRoot } from "../checkout.js";

const builtFolders = ["platform", "cli", "gateway", "bff-web", "bff-mobile", "subgraphs"];
const notProduct = /_test\.go$|\/(tests|gen|\.[^/]+)\/|^dist\/cli\/contracts\//;

/** The product's code, without tests. TypeScript is read as built: an installed package has no other. */
export function listCode(): string[] {
  const built = builtFolders.flatMap((folder) => listFolder(`dist/${folder}`));
  return [
    ...built.filter((file) => /\.(js|sql)$/.test(file)),
    ...listFolder("subgraphs").filter((file) => /\.(go|py)$/.test(file)),
  ].filter((file) => !notProduct.test(file));
}

/** Paths are from the checkout's root. */
export function listFolder(folder: string): string[] {
  const names = readdirSync(join(checkoutRoot, folder), { recursive: true });
  return names.map((name) => `${folder}/${name}`).sort();
}

export function readSource(file: string): string {
  return readFileSync(join(checkoutRoot, file), "utf8").replaceAll("\r\n", "\n");
}

/** What the pattern's first group matches in a file, each time. */
export function findIn(file: string, pattern: RegExp): string[] {
  return [...readSource(file).matchAll(pattern)].map(([, found = ""]) => found);
}

/** A domain's name, or else the top folder. */
export function ownerOf(file: string): string {
  const [top = "", domain = ""] = file.replace(/^dist\//, "").split("/");
  return top === "subgraphs" ? domain : top;
}
