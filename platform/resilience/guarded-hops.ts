import { create } from "@bufbuild/protobuf";
import { Health } from "../../proto/gen/grpc/health/v1/health_pb.js";
import type { Graph } from "../graphql/graph.js";
import type { RemoteGraph } from "../graphql/remote-graph.js";
import type { Call } from "../rpc/call.js";
import type { Channel } from "../rpc/channel.js";
import type { Host } from "../runtime/host.js";
import { metricsOf } from "../telemetry/metrics.js";
import { withFetchShare } from "./deadline.js";
import { createGuard, type Guard } from "./guard.js";
import { policyOf } from "./policy.js";
import { safetyOfMethod, safetyOfRequest } from "./safety.js";

/** A hop to several instances keeps a breaker for each of them. */
export interface Balanced {
  areAllBreakersOpen?(): boolean;
}

/** Guards the unary calls of a channel to another process. A stream may be quiet for ever. */
export function guardChannel(host: Host, domain: string, channel: Channel & Balanced): Channel {
  const { check } = Health.method;
  const guard = openGuard(host, "rpc", {
    dependency: domain,
    areAllBreakersOpen: channel.areAllBreakersOpen,
    probe: (call) => channel.unary(check, create(check.input), call),
  });
  return {
    unary: (method, request, call) =>
      guard.run((each) => channel.unary(method, request, each), call, safetyOfMethod(method)),
    stream: (method, request, call) => channel.stream(method, request, call),
  };
}

/** Guards the queries and mutations of a graph in another process. */
export function guardGraph(host: Host, component: string, graph: RemoteGraph & Balanced): Graph {
  const guard = openGuard(host, "graphql", {
    dependency: component,
    areAllBreakersOpen: graph.areAllBreakersOpen,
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
  options: Balanced & { dependency: string; probe(call: Call): Promise<unknown> },
): Guard {
  const { dependency, areAllBreakersOpen } = options;
  const policy = policyOf(host, dependency);
  // One frozen or slow instance must not open a breaker in front of them all.
  const judging = areAllBreakersOpen
    ? { policy: { ...policy, slowMs: Number.POSITIVE_INFINITY }, probe: async () => {} }
    : { policy, probe: options.probe };
  const guard = createGuard({ dependency, ...judging, log: host.log });
  const isOpen = areAllBreakersOpen ?? (() => guard.state() !== "closed");
  host.onDispose(guard.dispose);
  metricsOf(host).watch(
    {
      name: "stoa_circuit_breaker_open",
      help: "1 while calls to another process are refused, because it is silent or slow.",
      labelNames: ["target", "hop"],
    },
    () => [{ labels: { target: dependency, hop }, value: Number(isOpen()) }],
  );
  return guard;
}
