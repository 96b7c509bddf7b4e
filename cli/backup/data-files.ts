import { join } from "node:path";
import { z } from "zod";
import { jsonFile } from "../data/json-file.js";
import { secretsFile } from "../data/secrets.js";
import type { Manifest } from "./manifest.js";

/** What a backup takes from the data directory. */
export type DataFiles = Pick<Manifest, "secrets" | "seed" | "demo">;

export function readDataFiles(dataDir: string): DataFiles {
  return {
    secrets: secretsFile(dataDir).read(),
    seed: plainFile(dataDir, "seed").read(),
    demo: plainFile(dataDir, "demo").read(),
  };
}

/** The secrets go last: `stoa up` refuses a PostgreSQL without them, so half a restore never sells. */
export function writeDataFiles(dataDir: string, files: DataFiles): void {
  for (const name of ["seed", "demo"] as const) {
    const value = files[name];
    if (value !== undefined) {
      plainFile(dataDir, name).write(value);
    }
  }
  if (files.secrets) {
    secretsFile(dataDir).write(files.secrets);
  }
}

function plainFile(dataDir: string, name: "seed" | "demo") {
  return jsonFile(join(dataDir, `${name}.json`), z.json());
}
