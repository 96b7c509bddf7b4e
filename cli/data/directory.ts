import { chmodSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { SetupError } from "#platform/config/setup-error";
import { jsonFile, unusablePath } from "./json-file.js";

const currentFormat = 1;

/** Of the embedded server. PostgreSQL cannot open the files of another major version. */
export const postgresMajor = 18;

/** Makes the data directory unless it is there, and refuses one that this release cannot read. */
export function openDataDirectory(dataDir: string): void {
  try {
    const created = mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    if (created && process.getuid?.() === 0) {
      // PostgreSQL may have to run as another user, who must pass through to its own folder.
      chmodSync(dataDir, 0o711);
    }
  } catch (error) {
    throw unusablePath(dataDir, error);
  }
  checkPostgresVersion(dataDir);
  if (checkFormat(dataDir) === undefined) {
    formatFile(dataDir).write({ version: currentFormat });
  }
}

/** Gives the directory's format, if it has one. */
export function checkFormat(dataDir: string): number | undefined {
  const version = formatFile(dataDir).read()?.version;
  if (version !== undefined && version > currentFormat) {
    throw new SetupError(
      `${dataDir} was written by a newer Stoa: its format is ${version}, and this release reads ` +
        `up to ${currentFormat}. Upgrade Stoa to open it, or choose another --data.`,
    );
  }
  return version;
}

export function checkPostgresVersion(dataDir: string): void {
  const major = jsonFile(join(dataDir, "postgres", "data", "PG_VERSION"), z.number()).read();
  if (major === undefined || major === postgresMajor) {
    return;
  }
  const remedy =
    major > postgresMajor
      ? "It was written by a newer Stoa. Upgrade Stoa to open it."
      : "Run `stoa backup` with the Stoa that wrote it, and restore that into another --data.";
  throw new SetupError(
    `${dataDir} holds PostgreSQL ${major}'s files, and this release runs ${postgresMajor}. ${remedy}`,
  );
}

function formatFile(dataDir: string) {
  return jsonFile(join(dataDir, "format.json"), z.object({ version: z.int().positive() }));
}
