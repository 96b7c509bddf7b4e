import type { Environment } from "#platform/config/settings";
import type { Command } from "../processes/child.js";

/** One backend on this machine. Every path is absolute. */
export interface Workplace {
  /** The domain's service/ folder. Nothing may be written there. */
  source: string;
  /** For what a toolchain keeps between builds. */
  cache: string;
  /** The caller's environment, without Stoa's settings. */
  environment: Environment;
}

/** What Stoa must know of a language to build and run a backend written in it. */
export interface Toolchain {
  /**
   * Gives the installed version, which is part of a build's key. Throws a SetupError that says what
   * to install if the tools are missing or too old.
   */
  check(workplace: Workplace): Promise<string>;
  /** Whether a file, by its path within `source`, goes into a build. Pins do, and tests do not. */
  isInput(path: string): boolean;
  /**
   * Fills the empty folder `output`, which is renamed afterwards. `run` runs one step to its end in
   * `source`, with `environment` unless the step has its own, and stops it with the shop. The
   * environment's TMPDIR is the build's own, and is removed afterwards.
   */
  build(
    workplace: Workplace & { output: string; run(step: Command): Promise<void> },
  ): Promise<void>;
  /** What starts the backend, given the folder that `build` filled. */
  command(workplace: Workplace & { output: string }): Pick<Command, "file" | "args">;
}
