import type { Environment, SharedSettings } from "#platform/config/settings";
import { localUrl } from "#platform/runtime/host";
import { findComponent } from "./components.js";

export function webUrlOf({ STOA_HOST, STOA_PORT }: SharedSettings): string {
  const port = STOA_PORT + findComponent("bff-web").ports.graph;
  return new URL(localUrl({ host: STOA_HOST, port }, "graph")).origin;
}

/** Production's public address is not known here, and a link to loopback would be no use there. */
export function resetPage(given: Environment, settings: SharedSettings): Environment {
  return given.STOA_PASSWORD_RESET_URL || settings.STOA_MODE === "production"
    ? {}
    : { STOA_PASSWORD_RESET_URL: `${webUrlOf(settings)}/reset-password` };
}
