import { availableParallelism, loadavg } from "node:os";
import { create } from "@bufbuild/protobuf";
import { Health } from "../../proto/gen/grpc/health/v1/health_pb.js";
import type { Graph } from "../graphql/graph.js";
import type { RemoteGraph } from "../graphql/remote-graph.js";
import type { Call } from "../rpc/call.js";
import type { Channel } from "../rpc/channel.js";
import type { Host } from "../runtime/host.js";
import { metricsOf } from "../telemetry/metrics.js";
import { withFetchShare } from "./deadline.js";
import { createGuard, type Guard, type Policy } from "./guard.js";
import { safetyOfMethod, safetyOfRequest } from "./safety.js";
import { resilienceOf } from "./settings.js";

const crowdedLoadPerCore = 4;

/** Guards the unary calls of a channel to another process. A stream may be quiet for ever. */
export function guardChannel(host: Host, domain: string, channel: Channel): Channel {
  const { check } = Health.method;
  const guard = openGuard(host, "rpc", {
    dependency: domain,
    policy: policyOf(host),
    probe: (call) => channel.unary(check, create(check.input), call),
  });
  return {
    unary: (method, request, call) =>
      guard.run((each) => channel.unary(method, request, each), call, safetyOfMethod(method)),
    stream: (method, request, call) => channel.stream(method, request, call),
  };
}

/** Guards the queries and mutations of a graph in another process. */
export function guardGraph(host: Host, component: string, graph: RemoteGraph): Graph {
  const guard = openGuard(host, "graphql", {
    dependency: component,
    policy: component === "gateway" ? gatewayPolicyOf(host) : policyOf(host),
    probe: graph.probe,
  });
  return {
    execute: (request, call) =>
      guard.run(
        (each) => graph.execute(request, each),
        withFetchShare(call),
        safetyOfRequest(request),
      ),
    subscribe: (request, call) => graph.subscribe(request, call),
  };
}

function openGuard(
  host: Host,
  hop: "rpc" | "graphql",
  options: { dependency: string; policy: Policy; probe(call: Call): Promise<unknown> },
): Guard {
  const guard = createGuard({ ...options, log: host.log });
  host.onDispose(guard.dispose);
  metricsOf(host).watch(
    {
      name: "stoa_circuit_breaker_open",
      help: "1 while calls to another process are refused, because it is silent or slow.",
      labelNames: ["target", "hop"],
    },
    () => [
      { labels: { target: options.dependency, hop }, value: Number(guard.state() !== "closed") },
    ],
  );
  return guard;
}

function policyOf(host: Host): Policy {
  const settings = resilienceOf(host);
  return {
    silenceMs: () => settings.STOA_SILENCE_SECONDS * (isCrowded() ? 2000 : 1000),
    slowMs: settings.STOA_SLOW_CALL_SECONDS * 1000,
    concurrency: settings.STOA_MAX_CONCURRENT_CALLS,
    hedgeAfterMs: settings.STOA_HEDGE_AFTER_MS,
  };
}

/** A neighbour on this machine may then be quiet only because it waits for a core. */
function isCrowded(): boolean {
  const [lastMinute = 0] = loadavg();
  return lastMinute > crowdedLoadPerCore * availableParallelism();
}

/**
 * The gateway is slow whenever one subgraph is, and that must not cut a BFF off from the others.
 * It also answers nothing while it plans a new operation, so it may be silent for longer.
 */
function gatewayPolicyOf(host: Host): Policy {
  const usual = policyOf(host);
  return {
    silenceMs: () => 3 * usual.silenceMs(),
    slowMs: Number.POSITIVE_INFINITY,
    concurrency: resilienceOf(host).STOA_MAX_CONCURRENT_OPERATIONS,
  };
}
