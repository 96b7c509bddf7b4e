import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { Supergraph } from "@apollo/federation-internals";
import { z } from "zod";
import { type Environment, readSettings } from "#platform/config/settings";
import { SetupError } from "#platform/config/setup-error";
import type { Dispose } from "#platform/runtime/dispose";
import { createWorker } from "#platform/runtime/worker";
import { type Log, reasonOf } from "#platform/telemetry/log";

export const supergraphSettings = z.object({
  STOA_SUPERGRAPH_FILE: z
    .string()
    .optional()
    .describe("A supergraph to serve in place of the committed one. Changes need no restart."),
});

export interface SupergraphFile {
  /** As it was at the start. */
  sdl: string;
  /** `adopt` may refuse a supergraph by rejecting. */
  watch(adopt: (sdl: string) => Promise<void>): Dispose;
}

/** Undefined unless STOA_SUPERGRAPH_FILE is set. */
export async function openSupergraphFile(
  environment: Environment,
  log: Log,
): Promise<SupergraphFile | undefined> {
  const { STOA_SUPERGRAPH_FILE: path } = readSettings(supergraphSettings, environment);
  if (!path) {
    return undefined;
  }
  if (environment.STOA_EXTRA_SUBGRAPHS) {
    throw new SetupError("Set STOA_SUPERGRAPH_FILE or STOA_EXTRA_SUBGRAPHS, not both.");
  }
  try {
    const sdl = checked(await readFile(path, "utf8"));
    return { sdl, watch: (adopt) => watch({ path, sdl, adopt, log }) };
  } catch (error) {
    const problem = `STOA_SUPERGRAPH_FILE is not valid (${reasonOf(error)})`;
    throw new SetupError(`${problem}. Set it to the path of a composed supergraph.`);
  }
}

/** It reads rather than listens: a mounted file changes by a swap of links, which events miss. */
function watch(options: {
  path: string;
  sdl: string;
  adopt(sdl: string): Promise<void>;
  log: Log;
}): Dispose {
  const { path, adopt, log } = options;
  let lastRead = options.sdl;
  let lastTried = options.sdl;

  async function run(): Promise<void> {
    const sdl = await readFile(path, "utf8");
    // A file that differs from a moment ago may be half written.
    const isSettled = sdl === lastRead;
    lastRead = sdl;
    if (!isSettled || sdl === lastTried) {
      return;
    }
    lastTried = sdl;
    const sha256 = createHash("sha256").update(sdl).digest("hex");
    try {
      await adopt(checked(sdl));
      log.info({ sha256 }, "supergraph replaced");
    } catch (error) {
      log.warn({ sha256, reason: reasonOf(error) }, "supergraph refused; keeping the last one");
    }
  }

  return createWorker({ name: "supergraph", intervalMs: 1000, run }).start(log);
}

function checked(sdl: string): string {
  Supergraph.build(sdl).subgraphs();
  return sdl;
}
