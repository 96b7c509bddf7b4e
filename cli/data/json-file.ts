import * as fs from "node:fs";
import { dirname } from "node:path";
import type { z } from "zod";
import { SetupError } from "#platform/config/setup-error";
import { codeOf } from "#platform/runtime/error-code";

export interface JsonFile<Value> {
  path: string;
  /** Gives nothing if there is no such file. */
  read(): Value | undefined;
  /** Only the owner can read the file, and a crash leaves either the old value or the new. */
  write(value: Value): void;
}

export function jsonFile<Value>(path: string, schema: z.ZodType<Value>): JsonFile<Value> {
  return {
    path,
    read() {
      const text = readText(path);
      try {
        return text === undefined ? undefined : schema.parse(JSON.parse(text));
      } catch {
        throw new SetupError(`${path} is damaged. Restore it, or choose another --data.`);
      }
    },
    write(value) {
      try {
        replace(path, `${JSON.stringify(value, null, 2)}\n`);
      } catch (error) {
        throw unusablePath(path, error);
      }
    },
  };
}

export function unusablePath(path: string, error: unknown): SetupError {
  return new SetupError(
    `Cannot use ${path} (${codeOf(error)}). ` +
      "Set --data to a directory that this user owns, on a disk with room.",
  );
}

function readText(path: string): string | undefined {
  try {
    return fs.readFileSync(path, "utf8");
  } catch (error) {
    if (codeOf(error) === "ENOENT") {
      return undefined;
    }
    throw unusablePath(path, error);
  }
}

function replace(path: string, text: string): void {
  const draft = `${path}.${process.pid}.draft`;
  fs.mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  fs.writeFileSync(draft, text, { mode: 0o600, flush: true });
  fs.renameSync(draft, path);
  const directory = fs.openSync(dirname(path), "r");
  try {
    fs.fsyncSync(directory);
  } finally {
    fs.closeSync(directory);
  }
}
