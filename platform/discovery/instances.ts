import type { Environment } from "../config/settings.js";
import { type Breaker, createBreaker } from "../resilience/breaker.js";
import { isNews, type Policy } from "../resilience/guard.js";
import { type Call, newCall } from "../rpc/call.js";
import type { Dispose } from "../runtime/dispose.js";
import { createWorker } from "../runtime/worker.js";
import type { Log } from "../telemetry/log.js";
import { parseSources } from "./sources.js";
import { createResolver, findTargets, type Target } from "./targets.js";

const probeIntervalMs = 1000;
const lookupIntervalMs = 2000;

export const probeTimeoutMs = 2000;

/** One that DNS no longer names stays open until its calls and streams end. */
export interface Instance<Connection> {
  target: Target;
  /** Replaced when the instance is silent, which fails the calls that wait on it. */
  forCalls: Connection;
  forStreams: Connection;
  calls: number;
  streams: number;
  isHealthy: boolean;
  breaker: Breaker;
  /** Set while a ping is out. Any answer meanwhile shows that it is not silent. */
  doubt?: { hasAnswered: boolean };
}

export interface InstanceOptions<Connection> {
  component: string;
  /** The text of an address setting. */
  addresses: string;
  open(target: Target): Connection;
  isReady(connection: Connection, target: Target): Promise<boolean>;
  /** The cheapest call that an instance takes. What it answers does not matter. */
  ping(connection: Connection, call: Call): Promise<unknown>;
  policy: Policy;
  environment: Environment;
  log: Log;
}

export interface Instances<Connection> {
  /** Waits for the first lookup only. */
  list(): Promise<Instance<Connection>[]>;
  areAllBreakersOpen(): boolean;
  setHealth(instance: Instance<Connection>, isHealthy: boolean): void;
  dispose: Dispose;
}

/** Keeps track of where a component's instances are, and of which of them are ready. */
export function watchInstances<Connection extends { dispose(): unknown }>(
  options: InstanceOptions<Connection>,
): Instances<Connection> {
  const { component, open, isReady, ping, policy, log } = options;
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
      if (instance.calls + instance.streams === 0 && !current.includes(instance)) {
        opened.delete(url);
        await close(instance);
      }
    }
    const failure = outcomes.find((outcome) => outcome.status === "rejected");
    if (failure) {
      throw failure.reason;
    }
  }

  function instanceAt(target: Target): Instance<Connection> {
    const instance = opened.get(target.url) ?? {
      target,
      forCalls: open(target),
      forStreams: open(target),
      calls: 0,
      streams: 0,
      isHealthy: true,
      breaker: createBreaker(log, factsOf(target)),
    };
    instance.target = target;
    opened.set(target.url, instance);
    return instance;
  }

  function factsOf({ url }: Target) {
    return { dependency: component, instance: new URL(url).host };
  }

  function close({ forCalls, forStreams }: Instance<Connection>): Promise<unknown> {
    return Promise.all([forCalls.dispose(), forStreams.dispose()]);
  }

  function setHealth(instance: Instance<Connection>, isHealthy: boolean): void {
    if (instance.isHealthy !== isHealthy && current.includes(instance)) {
      instance.isHealthy = isHealthy;
      log.info(factsOf(instance.target), isHealthy ? "instance taken back" : "instance dropped");
    }
  }

  async function probe(instance: Instance<Connection>): Promise<void> {
    setHealth(instance, await isReady(instance.forCalls, instance.target).catch(() => false));
    if (instance.isHealthy) {
      noteAnswer(instance);
    } else if (!instance.doubt) {
      void cutOffIfSilent(instance);
    }
  }

  /** A busy instance may miss a probe too, so it gets the whole of the allowed silence to answer. */
  async function cutOffIfSilent(instance: Instance<Connection>): Promise<void> {
    const { forCalls } = instance;
    const doubt = { hasAnswered: false };
    instance.doubt = doubt;
    const call = newCall({ deadline: Date.now() + policy.silenceMs() });
    const hasAnswered = await ping(forCalls, call).then(() => true, isNews);
    instance.doubt = undefined;
    if (hasAnswered) {
      noteAnswer(instance);
    } else if (!doubt.hasAnswered) {
      instance.breaker.openForSilence();
      instance.forCalls = open(instance.target);
      await forCalls.dispose();
    }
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
    areAllBreakersOpen: () =>
      current.length > 0 && current.every(({ breaker }) => breaker.state() !== "closed"),
    list: () => first.then(() => current),
    async dispose() {
      await Promise.all(stops.map((stop) => stop()));
      current = [];
      await Promise.all([...opened.values()].map(close));
    },
  };
}

export function noteAnswer({ doubt, breaker }: Instance<unknown>): void {
  if (doubt) {
    doubt.hasAnswered = true;
  }
  if (breaker.state() === "silent") {
    breaker.close();
  }
}

function none(): Target[] {
  return [];
}
