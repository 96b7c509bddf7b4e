import type { Environment } from "#platform/config/settings";
import type { ListenAddress } from "#platform/runtime/listen";
import type { ComponentStatus } from "../control/protocol.js";
import type { Secrets } from "../data/secrets.js";
import type { Server } from "../processes/child.js";
import type { LaunchSettings } from "./settings.js";
import type { Unit } from "./unit.js";

/** One line of `stoa status`: a component or a server, whoever runs it. */
export interface Member {
  name: string;
  /** Whether the shop needs it to sell. */
  essential: boolean;
  /** Where the launcher will have it listen. */
  addresses: ListenAddress[];
  /** Starts it, given the settings so far, and gives the settings that others reach it by. */
  boot(environment: Environment): Promise<Environment>;
  status(): Promise<Omit<ComponentStatus, "name">>;
  /** Its process, or the reason that it cannot be stopped and started alone. */
  unit: Unit | { refusal: string };
}

/** What members are made from. */
export interface Launch {
  dataDir: string;
  settings: LaunchSettings;
  secrets: Secrets;
  stopping: AbortSignal;
  /** Fires once the shop is booted and seeded. */
  opened: AbortSignal;
  /** Makes a unit whose processes are recorded in the lock, and stopped with the shop. */
  supervise(name: string, launch: () => Promise<Server>): Unit;
}
