import { refuseDevelopmentSecrets } from "#platform/auth/development-secrets";
import { type Environment, readSettings } from "#platform/config/settings";
import { SetupError } from "#platform/config/setup-error";
import { type Dispose, startAll } from "#platform/runtime/dispose";
import { type Component, createHost, type PortOffsets } from "#platform/runtime/host";
import { createLifecycle, drainSettings } from "#platform/runtime/lifecycle";
import type { Log } from "#platform/telemetry/log";
import { serveMetrics } from "#platform/telemetry/serve-metrics";
import { startTracing } from "#platform/telemetry/tracing";
import { domains, type Language } from "../subgraphs/registry.js";

export interface ComponentEntry {
  name: string;
  /** A domain has a database of its own and a Connect service. */
  isDomain: boolean;
  /** Whether the shop needs it to sell. */
  essential: boolean;
  /** The language of its service, where that is a process of its own. */
  backend?: Language;
  ports: PortOffsets;
  load(): Promise<{ default: Component }>;
}

export const components: readonly ComponentEntry[] = [
  ...domains.map(({ slot, ...domain }) => ({
    ...domain,
    isDomain: true,
    ports: { graph: 10 + 2 * slot, rpc: 11 + 2 * slot },
  })),
  { ...frontDoor("gateway", 0, () => import("../gateway/index.js")), essential: true },
  frontDoor("bff-mobile", 2, () => import("../bff-mobile/index.js")),
  frontDoor("bff-web", 1, () => import("../bff-web/index.js")),
];

/** The ports of what the launcher runs besides the components, counted from STOA_PORT. */
export const launcherPorts = { control: 3, postgres: 4, nats: 5 } as const;

/** Starts the named components in this process. Calls between them stay in memory. */
export function startComponents(options: {
  names: readonly string[];
  environment: Environment;
  log?: Log;
}): Promise<Dispose> {
  const { names, environment, log } = options;
  const ports = new Map(components.map(({ name, ports }) => [name, ports]));
  return startAll(async (onDispose) => {
    refuseDevelopmentSecrets(environment);
    const { STOA_DRAIN_DELAY_SECONDS } = readSettings(drainSettings, environment);
    const entries = names.map(findComponent);
    const shared: (() => unknown)[] = [];
    onDispose(() => Promise.all(shared.map((dispose) => dispose())));
    const host = createHost({
      running: names,
      ports,
      environment,
      log,
      lifecycle: createLifecycle("starting"),
      onDispose: (dispose) => shared.push(dispose),
    });
    await startTracing(host);
    const outcomes = await Promise.allSettled(
      entries.map(async ({ name, backend, load, ports }) => {
        if (backend) {
          const { startBackend } = await import("./backends/standalone.js");
          onDispose(await startBackend(name, backend, host));
        }
        onDispose(await (await load()).default.start(host));
        if (ports.metrics !== undefined) {
          onDispose(await serveMetrics(host, name));
        }
      }),
    );
    const failure = outcomes.find((outcome) => outcome.status === "rejected");
    if (failure) {
      throw failure.reason;
    }
    host.lifecycle.open();
    onDispose(() => host.lifecycle.drain(STOA_DRAIN_DELAY_SECONDS * 1000));
  });
}

export function findComponent(name: string): ComponentEntry {
  const entry = components.find((component) => component.name === name);
  if (!entry) {
    const known = components.map((component) => component.name).join(", ");
    throw new SetupError(`There is no component "${name}". Use one of ${known}.`);
  }
  return entry;
}

function frontDoor(name: string, port: number, load: ComponentEntry["load"]): ComponentEntry {
  return {
    name,
    load,
    isDomain: false,
    essential: false,
    ports: { graph: port, metrics: 6 + port },
  };
}
