import { componentSetting, type Environment } from "#platform/config/settings";
import { SetupError } from "#platform/config/setup-error";
import { reasonOf } from "#platform/telemetry/log";
import type { Language } from "../../subgraphs/registry.js";
import type { Command } from "../processes/child.js";
import { whenAborted } from "../processes/stop-request.js";
import type { Launch, Member } from "../supervisor/member.js";
import type { Unit } from "../supervisor/unit.js";
import { ensureBuilt } from "./build.js";
import { startBackendProcess } from "./process.js";
import { toolchains } from "./toolchains.js";
import { workplaceOf } from "./workplace.js";

/**
 * A subgraph and its backend as one member. Its state and its pid are the backend's, and `stop`
 * and `start` act on the backend. The shop's start never waits for it.
 */
export function withBackend(subgraph: Member, language: Language, launch: Launch): Member {
  const { name } = subgraph;
  const givenUrl = launch.settings.givenRpcUrls.get(name);
  if (givenUrl) {
    const setting = componentSetting(name, "RPC_URL");
    const elsewhere = { state: "skipped", pid: null, rpcUrl: givenUrl, language: null } as const;
    return {
      ...subgraph,
      unit: { refusal: `${setting} is set, so Stoa does not run ${name} here.` },
      status: async () => ({ ...(await subgraph.status()), ...elsewhere }),
    };
  }
  const backend = createBackend(name, language, launch);
  return {
    ...subgraph,
    unit: backend,
    boot(environment) {
      backend.boot(environment);
      return subgraph.boot(environment);
    },
    async status() {
      const { state, pid } = backend.inspect();
      const endpoints = state === "skipped" ? { url: null, rpcUrl: null } : await subgraph.status();
      return { ...endpoints, state, pid, language };
    },
  };
}

function createBackend(
  name: string,
  language: Language,
  launch: Launch,
): Unit & { boot(environment: Environment): void } {
  const { stopping, opened } = launch;
  let built: Promise<Unit> | undefined;
  let unit: Unit | undefined;
  let isSkipped = false;
  let isWanted = true;

  /** Even at a low priority, a build would take disk and processor from the shop's start. */
  async function beforeBuilding(): Promise<void> {
    await whenAborted(AbortSignal.any([opened, stopping]));
    stopping.throwIfAborted();
    console.log(`Building ${name} in the background, once.`);
  }

  async function build(environment: Environment): Promise<Command> {
    try {
      return await ensureBuilt({
        name,
        toolchain: toolchains[language],
        workplace: workplaceOf(name, environment),
        signal: stopping,
        isBackground: true,
        beforeBuilding,
      });
    } catch (error) {
      isSkipped = true;
      throw new SetupError(`${name} is skipped. ${reasonOf(error)}`);
    }
  }

  async function startIfWanted(): Promise<void> {
    unit = await built;
    stopping.throwIfAborted();
    if (isWanted) {
      await unit?.start();
    }
  }

  return {
    boot(environment) {
      built = build(environment).then((command) =>
        launch.supervise(name, () => startBackendProcess(name, command, environment)),
      );
      startIfWanted().catch((error) => {
        if (!stopping.aborted && isWanted) {
          console.error(reasonOf(error));
        }
      });
    },
    inspect() {
      const current = unit?.inspect() ?? { state: "starting", pid: null };
      if (isSkipped) {
        return { state: "skipped", pid: null };
      }
      return isWanted || current.pid !== null ? current : { state: "stopped", pid: null };
    },
    start() {
      isWanted = true;
      return startIfWanted();
    },
    async stop() {
      isWanted = false;
      await unit?.stop();
    },
  };
}
