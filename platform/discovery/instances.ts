import type { Environment } from "../config/settings.js";
import type { Dispose } from "../runtime/dispose.js";
import { createWorker } from "../runtime/worker.js";
import type { Log } from "../telemetry/log.js";
import { parseSources } from "./sources.js";
import { createResolver, findTargets, type Target } from "./targets.js";

const probeIntervalMs = 1000;
const lookupIntervalMs = 2000;

export const probeTimeoutMs = 2000;

export interface Instance<Connection> {
  target: Target;
  connection: Connection;
  isHealthy: boolean;
  /** Its requests and streams. One that DNS no longer names stays open until they end. */
  users: number;
}

export interface InstanceOptions<Connection> {
  component: string;
  /** The text of an address setting. */
  addresses: string;
  open(target: Target): Connection;
  isReady(connection: Connection, target: Target): Promise<boolean>;
  environment: Environment;
  log: Log;
}

export interface Instances<Connection> {
  /** Waits for the first lookup only. */
  list(): Promise<Instance<Connection>[]>;
  setHealth(instance: Instance<Connection>, isHealthy: boolean): void;
  dispose: Dispose;
}

/** Keeps track of where a component's instances are, and of which of them are ready. */
export function watchInstances<Connection extends { dispose(): unknown }>(
  options: InstanceOptions<Connection>,
): Instances<Connection> {
  const { component, open, isReady, log } = options;
  const resolver = createResolver(options.environment);
  const found = new Map(parseSources(options.addresses).map((source) => [source, none()]));
  const opened = new Map<string, Instance<Connection>>();
  let current: Instance<Connection>[] = [];

  /** A source keeps its last answer while DNS is away. */
  async function lookUp(): Promise<void> {
    const outcomes = await Promise.allSettled(
      [...found.keys()].map(async (source) => {
        found.set(source, await findTargets(source, resolver));
      }),
    );
    current = [...new Set([...found.values()].flat().map(instanceAt))];
    for (const [url, instance] of opened) {
      if (instance.users === 0 && !current.includes(instance)) {
        opened.delete(url);
        await instance.connection.dispose();
      }
    }
    const failure = outcomes.find((outcome) => outcome.status === "rejected");
    if (failure) {
      throw failure.reason;
    }
  }

  function instanceAt(target: Target): Instance<Connection> {
    const known = opened.get(target.url);
    const instance = known ?? { target, connection: open(target), isHealthy: true, users: 0 };
    instance.target = target;
    opened.set(target.url, instance);
    return instance;
  }

  function setHealth(instance: Instance<Connection>, isHealthy: boolean): void {
    if (instance.isHealthy !== isHealthy && current.includes(instance)) {
      instance.isHealthy = isHealthy;
      const facts = { dependency: component, instance: new URL(instance.target.url).host };
      log.info(facts, isHealthy ? "instance taken back" : "instance dropped");
    }
  }

  async function probe(instance: Instance<Connection>): Promise<void> {
    setHealth(instance, await isReady(instance.connection, instance.target).catch(() => false));
  }

  const first = lookUp().catch(() => {});
  const finder = createWorker({
    name: `find-${component}`,
    intervalMs: lookupIntervalMs,
    run: () => first.then(lookUp),
  });
  const prober = createWorker({
    name: `probe-${component}`,
    intervalMs: probeIntervalMs,
    run: () => first.then(() => Promise.all(current.map(probe))),
  });
  const stops = [finder.start(log), prober.start(log)];

  return {
    setHealth,
    list: () => first.then(() => current),
    async dispose() {
      await Promise.all(stops.map((stop) => stop()));
      current = [];
      await Promise.all([...opened.values()].map(({ connection }) => connection.dispose()));
    },
  };
}

function none(): Target[] {
  return [];
}
