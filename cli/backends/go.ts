import * as fs from "node:fs";
import { join } from "node:path";
import type { Environment } from "#platform/config/settings";
import { SetupError } from "#platform/config/setup-error";
import { runTool } from "../processes/run-tool.js";
import type { Toolchain, Workplace } from "./toolchain.js";

/** Builds the main package at the root of a Go module. go.mod says which Go is new enough. */
export const go: Toolchain = {
  async check(workplace) {
    const goMod = fs.readFileSync(join(workplace.source, "go.mod"), "utf8");
    const wanted = /^go (\S+)/m.exec(goMod)?.[1] ?? "1";
    const options = { env: goEnvironment(workplace) };
    const version = await runTool({ file: "go", args: ["version"], options }).catch(() => "");
    const found = /go(\d+(?:\.\d+)*)/.exec(version)?.[1];
    if (!found || found.localeCompare(wanted, "en", { numeric: true }) < 0) {
      const problem = found ? `Go ${found} is too old` : "Go was not found";
      throw new SetupError(`${problem}. Install Go ${wanted} or later, and put it on PATH.`);
    }
    return version;
  },
  isInput: (path) => /\.(go|mod|sum|sql)$/.test(path) && !path.endsWith("_test.go"),
  build: (workplace) =>
    workplace.run({
      file: "go",
      args: ["build", "-o", join(workplace.output, "backend"), "."],
      options: { env: goEnvironment(workplace) },
    }),
  command: ({ output }) => ({ file: join(output, "backend"), args: [] }),
};

/**
 * For every `go` that Stoa runs: no telemetry, no toolchain download, no change to go.mod, and
 * nothing written outside the cache. Its modules are writable, so that the cache can be deleted.
 */
export function goEnvironment({ cache, environment }: Omit<Workplace, "source">): Environment {
  return {
    ...environment,
    GOTOOLCHAIN: "local",
    GOWORK: "off",
    GOPATH: join(cache, "go"),
    GOMODCACHE: join(cache, "go", "pkg", "mod"),
    GOCACHE: join(cache, "go", "build"),
    GOFLAGS: "-mod=readonly -modcacherw -trimpath -buildvcs=false",
    CGO_ENABLED: "0",
    TEST_TELEMETRY_DIR: telemetryOff(cache),
  };
}

/**
 * Go ignores GOTELEMETRY in the environment, and `go telemetry off` would change the user's own
 * setting. What it does take from the environment is the folder that it reads the setting from.
 */
function telemetryOff(cache: string): string {
  const folder = join(cache, "go-telemetry");
  if (!fs.existsSync(join(folder, "mode"))) {
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(join(folder, "mode"), "off");
  }
  return folder;
}
