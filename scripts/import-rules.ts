import { dirname, join } from "node:path/posix";

/** Why a file may not import this, or undefined if it may. Paths are from the root. */
export function brokenImportRule(file: string, specifier: string): string | undefined {
  const target = resolve(file, specifier);
  if (target === undefined || (file.endsWith(".test.ts") && target.startsWith("test/"))) {
    return undefined;
  }
  const isWithin = (...folders: string[]) => folders.some((folder) => target.startsWith(folder));
  const [top = "", domain = ""] = file.split("/");
  if (top === "platform" && !isWithin("platform/", "proto/gen/stoa/common/", "proto/gen/grpc/")) {
    return "platform/ names no domain";
  }
  if (top.startsWith("bff-") && !isWithin(`${top}/`, "platform/")) {
    return "a BFF knows only the gateway";
  }
  if (top === "storefront" && !isWithin(`storefront/${domain}/`, "storefront/design/")) {
    return "the shop and the console share only storefront/design/, and nothing with the server";
  }
  if (top === "subgraphs" && !isWithin(`subgraphs/${domain}/`, "platform/", "proto/")) {
    return "a domain imports platform/ and proto/, never another domain";
  }
  if (file.startsWith(`subgraphs/${domain}/graph/`) && isWithin(`subgraphs/${domain}/service/`)) {
    return "a subgraph reaches its service through the Connect client only";
  }
  return undefined;
}

export function importsOf(source: string): string[] {
  const matches = source.matchAll(/\b(?:from|import)\s*\(?\s*["`]([^"`\n]+)["`]/g);
  return [...matches].map(([, specifier = ""]) => specifier);
}

const aliases = { "#platform/": "platform/", "#proto/": "proto/gen/stoa/", "#test/": "test/" };

/** Undefined for a package. */
function resolve(file: string, specifier: string): string | undefined {
  if (specifier.startsWith(".")) {
    return join(dirname(file), specifier);
  }
  const alias = Object.entries(aliases).find(([prefix]) => specifier.startsWith(prefix));
  return alias && join(alias[1], specifier.slice(alias[0].length));
}
