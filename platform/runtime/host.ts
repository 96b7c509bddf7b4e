import {
  componentSetting,
  type Environment,
  readSetting,
  readSettings,
  type SharedSettings,
  sharedSettings,
} from "../config/settings.js";
import { graphAddressesSetting, rpcAddressesSetting } from "../discovery/sources.js";
import type { Graph } from "../graphql/graph.js";
import type { Channel } from "../rpc/channel.js";
import { createLog, type Log } from "../telemetry/log.js";
import type { Dispose } from "./dispose.js";
import { createLifecycle, type Lifecycle } from "./lifecycle.js";
import type { ListenAddress } from "./listen.js";

/** A domain, the gateway or a BFF. It has started once it answers on its ports. */
export interface Component {
  start(host: Host): Promise<Dispose>;
}

/** Where a component listens, counted from STOA_PORT. */
export interface PortOffsets {
  graph: number;
  rpc?: number;
  /** For a component whose graph port is public. Any other serves its metrics there. */
  metrics?: number;
}

export type Endpoint = keyof PortOffsets;

/** One process, and the components in it. The two layouts differ only in what `runs` says. */
export interface Host {
  environment: Environment;
  settings: SharedSettings;
  lifecycle: Lifecycle;
  log: Log;
  running: readonly string[];
  runs(component: string): boolean;
  /** False for a domain that is not in the registry. */
  knows(component: string): boolean;
  /** The in-memory ends of the components that have started here, by name. */
  channels: Map<string, Channel>;
  graphs: Map<string, Graph>;
  addressOf(component: string, endpoint: Endpoint): ListenAddress;
  /** Where to reach a component that runs elsewhere: one URL, a list, or names to look up. */
  urlOf(component: string, endpoint: Endpoint): string;
  /** Runs after every component has stopped. */
  onDispose(dispose: () => unknown): void;
}

export function createHost(options: {
  running: readonly string[];
  ports: ReadonlyMap<string, PortOffsets>;
  environment: Environment;
  log?: Log;
  lifecycle?: Lifecycle;
  onDispose: Host["onDispose"];
}): Host {
  const { running, ports, environment, onDispose } = options;
  const settings = readSettings(sharedSettings, environment);

  function addressOf(component: string, endpoint: Endpoint): ListenAddress {
    const offset = ports.get(component)?.[endpoint];
    if (offset === undefined) {
      throw new RangeError(`Expected a component with a ${endpoint} port, but got ${component}.`);
    }
    return { host: settings.STOA_HOST, port: settings.STOA_PORT + offset };
  }

  function urlOf(component: string, endpoint: Endpoint): string {
    const name = componentSetting(component, endpoint === "rpc" ? "RPC_URL" : "URL");
    const rule = endpoint === "rpc" ? rpcAddressesSetting : graphAddressesSetting;
    const given = readSetting(name, rule.optional(), environment);
    if (given) {
      return given;
    }
    const address = addressOf(component, endpoint);
    return endpoint === "rpc"
      ? localRpcUrl(address, Boolean(environment.STOA_TLS_CERT_FILE))
      : localUrl(address, endpoint);
  }

  return {
    environment,
    settings,
    lifecycle: options.lifecycle ?? createLifecycle(),
    log: options.log ?? createLog(settings.STOA_LOG_LEVEL),
    running,
    runs: (component) => running.includes(component),
    knows: (component) => ports.has(component),
    channels: new Map(),
    graphs: new Map(),
    addressOf,
    urlOf,
    onDispose,
  };
}

/** How this machine reaches a server that listens at an address. */
export function localUrl({ host, port }: ListenAddress, endpoint: Endpoint): string {
  const reachable = host === "0.0.0.0" || host === "::" ? "127.0.0.1" : host;
  const origin = `http://${reachable.includes(":") ? `[${reachable}]` : reachable}:${port}`;
  return endpoint === "graph" ? `${origin}/graphql` : origin;
}

export function localRpcUrl(address: ListenAddress, hasTls: boolean): string {
  return localUrl(address, "rpc").replace("http", hasTls ? "https" : "http");
}

/** Something that the components of one process share, made when the first one asks for it. */
export function perHost<Value>(make: (host: Host) => Value): (host: Host) => Value {
  const made = new WeakMap<Host, { value: Value }>();
  return (host) => {
    const entry = made.get(host) ?? { value: make(host) };
    made.set(host, entry);
    return entry.value;
  };
}
