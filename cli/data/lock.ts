import { randomInt } from "node:crypto";
import { readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { z } from "zod";
import { SetupError } from "#platform/config/setup-error";
import { codeOf } from "#platform/runtime/error-code";
import type { Child } from "../processes/child.js";
import { identify, isRunning } from "../processes/identity.js";
import { stopLeftover } from "../processes/leftover.js";
import { checkFormat } from "./directory.js";
import { type JsonFile, jsonFile, unusablePath } from "./json-file.js";

const identity = z.object({ pid: z.int().positive(), startedAt: z.string() });

const claim = identity.extend({
  /** A copy of a running shop's directory holds its claim too, but has another inode. */
  inode: z.string(),
  control: z.object({ port: z.int(), secret: z.string() }),
  /** Whether the shop signs with STOA_SIGNING_KEY, and not with the stored key. */
  hasGivenKey: z.boolean(),
  children: z.array(identity.extend({ stopSignal: z.string() })),
});

export type Claim = z.output<typeof claim>;

export interface Lock {
  /** Notes a child, so that the next launcher can stop it if this one is killed. */
  record(child: Child): void;
  release(): void;
}

/** Makes this process the directory's only launcher, and stops what earlier ones left running. */
export async function lockDataDirectory(
  dataDir: string,
  details: Pick<Claim, "control" | "hasGivenKey">,
): Promise<Lock> {
  const self = identify(process.pid);
  if (!self) {
    throw new SetupError("Cannot list this machine's processes. Mount /proc, or install ps.");
  }
  const own: Claim = { ...self, ...details, inode: inodeOf(dataDir), children: [] };
  const file = jsonFile(join(dataDir, "lock", `${self.pid}-${randomInt(2 ** 32)}.json`), claim);
  await compete(dataDir, file, own);
  for (const { path, claim } of readClaims(dataDir).filter(({ isLive }) => !isLive)) {
    await Promise.all(claim.inode === own.inode ? claim.children.map(stopLeftover) : []);
    rmSync(path, { force: true });
  }
  return {
    record({ pid, stopSignal }) {
      const child = identify(pid);
      if (child) {
        own.children = [...own.children.filter(isRunning), { ...child, stopSignal }];
        file.write(own);
      }
    },
    release: () => rmSync(file.path, { force: true }),
  };
}

/** The launcher that is running on this directory, if one is. */
export function findLauncher(dataDir: string): Claim | undefined {
  const live = readClaims(dataDir).flatMap(({ claim, isLive }) => (isLive ? [claim] : []));
  // A second launcher's claim stands beside the first for a moment, but never has children.
  return live.find(({ children }) => children.length > 0) ?? live[0];
}

/**
 * Replacing a single stale lock file is a race that two launchers can both win. So each writes a
 * file of its own and then looks for others: of any two, the later one must see the earlier. Both
 * may see each other, which is why they withdraw and try again at random.
 */
async function compete(dataDir: string, file: JsonFile<Claim>, own: Claim): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    file.write(own);
    const rival = readClaims(dataDir).find(({ path, isLive }) => isLive && path !== file.path);
    if (!rival) {
      return;
    }
    rmSync(file.path);
    if (attempt === 8 || rival.claim.children.length > 0) {
      throw new SetupError(
        `Stoa is already running on ${dataDir} (pid ${rival.claim.pid}). ` +
          "Stop it, or choose another --data and --port.",
      );
    }
    await pause(randomInt(150));
  }
}

function readClaims(dataDir: string): { path: string; claim: Claim; isLive: boolean }[] {
  checkFormat(dataDir);
  return listClaims(join(dataDir, "lock")).flatMap((path) => {
    const found = jsonFile(path, claim).read();
    if (!found) {
      return [];
    }
    return [{ path, claim: found, isLive: found.inode === inodeOf(dataDir) && isRunning(found) }];
  });
}

function listClaims(folder: string): string[] {
  try {
    const names = readdirSync(folder).filter((name) => name.endsWith(".json"));
    return names.map((name) => join(folder, name));
  } catch (error) {
    if (codeOf(error) === "ENOENT") {
      return [];
    }
    throw unusablePath(folder, error);
  }
}

function inodeOf(path: string): string {
  return String(statSync(path, { bigint: true }).ino);
}
