import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { projectRoot, type Watched, watch } from "#test/launcher";

/**
 * A reader's terminal, in an empty folder that has the parts of a clone which examples name. It
 * has `stoa` on its path, and its first failing command or HTTP status ends a script.
 */
export function openShell({ folder, dataDir }: { folder: string; dataDir: string }) {
  const commands = join(folder, ".commands");
  mkdirSync(commands, { recursive: true });
  symlinkSync(join(projectRoot, "bin", "stoa.js"), join(commands, "stoa"));
  for (const name of ["bin", "conformance", "node_modules"]) {
    symlinkSync(join(projectRoot, name), join(folder, name));
  }
  writeFileSync(join(folder, ".curlrc"), "fail-with-body\nnoproxy = 127.0.0.1\n");
  const env = {
    PATH: [commands, process.env.PATH].join(delimiter),
    CURL_HOME: folder,
    STOA_DATA_DIR: dataDir,
    // npx must find its tool here, and never fetch one.
    npm_config_offline: "true",
    npm_config_yes: "false",
    npm_config_update_notifier: "false",
  };
  return (script: string): Watched =>
    watch("bash", ["-euo", "pipefail", "-c", script], { cwd: folder, env, detached: true });
}

/** Moves the default ports to the shop's, and refuses a script that would call anything else. */
export function aimAt(port: number, script: string): string {
  const [elsewhere] = /\w+:\/\/(?!127\.0\.0\.1:40[0-4]\d\b)\S+/.exec(script) ?? [];
  if (elsewhere) {
    throw new Error(`Expected an example to call only the shop, but it names ${elsewhere}.`);
  }
  return script.replace(/(?<=127\.0\.0\.1:)40[0-4]\d\b/g, (old) => `${port + Number(old) - 4000}`);
}
