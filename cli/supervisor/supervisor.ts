import type { Environment } from "#platform/config/settings";
import { SetupError } from "#platform/config/setup-error";
import type { Dispose } from "#platform/runtime/dispose";
import type { Log } from "#platform/telemetry/log";
import type { Control, ShopStatus } from "../control/protocol.js";
import type { Lock } from "../data/lock.js";
import { refuseNewerDatabases } from "../data/newer-databases.js";
import type { Server } from "../processes/child.js";
import { componentMembers, type Layout } from "./component-members.js";
import type { Launch, Member } from "./member.js";
import { checkPorts } from "./ports.js";
import { natsMember, postgresMember } from "./server-members.js";
import { createUnit, type Unit } from "./unit.js";

export interface Supervisor extends Control {
  checkPorts(): Promise<void>;
  /** Starts the servers and then the components. */
  boot(environment: Environment): Promise<void>;
  /** Says that the shop is booted and seeded. Until then it is not ready. */
  open(): void;
  dispose: Dispose;
}

export function createSupervisor(
  options: Omit<Launch, "supervise" | "opened"> & { layout: Layout; lock: Lock; log: Log },
): Supervisor {
  const { layout, log, stopping } = options;
  const opening = new AbortController();
  const opened = opening.signal;
  const servers = createStage({ ...options, opened }, (launch) => [
    postgresMember(launch),
    natsMember(launch),
  ]);
  const components = createStage({ ...options, opened }, (launch) =>
    componentMembers(launch, layout),
  );
  const members = [...components.members, ...servers.members];

  return {
    checkPorts: () => checkPorts(members.flatMap(({ addresses }) => addresses)),
    async boot(environment) {
      stopping.throwIfAborted();
      const withServers = await servers.boot(environment);
      await refuseNewerDatabases(withServers, options);
      stopping.throwIfAborted();
      await components.boot(withServers);
    },
    open: () => opening.abort(),
    async status() {
      const { ready, components } = await statusOf(members);
      return { ready: ready && opened.aborted && !stopping.aborted, components };
    },
    async switchProcess(action, name) {
      const unit = findUnit(members, name);
      if (!opened.aborted || stopping.aborted) {
        throw new SetupError("The shop is starting or stopping. Try again once it is ready.");
      }
      await unit[action]();
      log.info({ process: name }, action === "start" ? "process started" : "process stopped");
    },
    async dispose() {
      await components.dispose();
      await servers.dispose();
    },
  };
}

/** Members that start side by side, and stop side by side. */
function createStage(
  options: Omit<Launch, "supervise"> & { lock: Lock; log: Log },
  makeMembers: (launch: Launch) => Member[],
) {
  const { lock, log } = options;
  const units: Unit[] = [];
  const disposed = new AbortController();
  const stopping = AbortSignal.any([options.stopping, disposed.signal]);
  let boots: Promise<Environment>[] = [];

  function supervise(name: string, start: () => Promise<Server>): Unit {
    const unit = createUnit({ name, log, launch: async () => recorded(await start()) });
    units.push(unit);
    return unit;
  }

  function recorded(server: Server): Server {
    try {
      lock.record(server);
    } catch (error) {
      // A full disk must not cost the shop a process that is running.
      log.warn({ err: error }, "could not record a process in the lock");
    }
    return server;
  }

  const members = makeMembers({ ...options, stopping, supervise });
  return {
    members,
    async boot(environment: Environment): Promise<Environment> {
      boots = members.map((member) => member.boot(environment));
      return Object.assign({}, environment, ...(await Promise.all(boots)));
    },
    async dispose(): Promise<void> {
      disposed.abort();
      await Promise.all(units.map((unit) => unit.stop()));
      await Promise.allSettled(boots);
    },
  };
}

async function statusOf(members: readonly Member[]): Promise<ShopStatus> {
  const components = await Promise.all(
    members.map(async ({ name, status }) => ({ name, ...(await status()) })),
  );
  const ready = components.every(
    ({ state }, index) => state === "up" || !members[index]?.essential,
  );
  return { ready, components };
}

function findUnit(members: readonly Member[], name: string): Unit {
  const unit = members.find((member) => member.name === name)?.unit;
  if (!unit) {
    const known = members.map((member) => member.name).join(", ");
    throw new SetupError(`There is no component ${JSON.stringify(name)}. Use one of ${known}.`);
  }
  if ("refusal" in unit) {
    throw new SetupError(unit.refusal);
  }
  return unit;
}
