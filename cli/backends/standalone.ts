import { givenRpcUrl } from "#platform/config/settings";
import type { Dispose } from "#platform/runtime/dispose";
import type { Host } from "#platform/runtime/host";
import type { Language } from "../../subgraphs/registry.js";
import { createUnit } from "../supervisor/unit.js";
import { ensureBuilt } from "./build.js";
import { startBackendProcess } from "./process.js";
import { toolchains } from "./toolchains.js";
import { workplaceOf } from "./workplace.js";

/** For `stoa run`: builds a domain's backend and keeps it running, unless it runs elsewhere. */
export async function startBackend(name: string, language: Language, host: Host): Promise<Dispose> {
  const { environment, log } = host;
  if (givenRpcUrl(name, environment)) {
    return async () => {};
  }
  const command = await ensureBuilt({
    name,
    toolchain: toolchains[language],
    workplace: workplaceOf(name, environment),
    beforeBuilding: () => log.info({ component: name }, "building the backend, once"),
  });
  const launch = () => startBackendProcess(name, command, environment);
  const unit = createUnit({ name, log, launch });
  try {
    await unit.start();
    return unit.stop;
  } catch (error) {
    await unit.stop();
    throw error;
  }
}
