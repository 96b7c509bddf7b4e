// Where the programs are that the benchmark starts, and what they are told.
import { fileURLToPath } from "node:url";

/** This file runs from dist/, and from the source in tests. */
export const checkoutRoot = new URL(
  import.meta.url.endsWith(".ts") ? "../../" : "../../../",
  import.meta.url,
);

export const stoaProgram = fileURLToPath(new URL("bin/stoa.js", checkoutRoot));

export function builtFile(path: string): URL {
  return new URL(`dist/bench/speed/${path}`, checkoutRoot);
}

/** Every side gets this. The caller's own settings could name real servers, or a collector. */
export const quietEnvironment = {
  NODE_ENV: "production",
  APOLLO_TELEMETRY_DISABLED: "true",
  VENDURE_DISABLE_TELEMETRY: "true",
  SCARF_ANALYTICS: "false",
  DO_NOT_TRACK: "1",
};
