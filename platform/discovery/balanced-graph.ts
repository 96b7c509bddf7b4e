import { setTimeout as pause } from "node:timers/promises";
import { readLimits } from "../graphql/limits.js";
import { createRemoteGraph, type RemoteGraph } from "../graphql/remote-graph.js";
import type { Balanced } from "../resilience/guarded-hops.js";
import { policyOf } from "../resilience/policy.js";
import { safetyOfRequest } from "../resilience/safety.js";
import { isOutage } from "../rpc/refusal.js";
import type { Host } from "../runtime/host.js";
import { createBalancer } from "./balancer.js";
import { probeTimeoutMs } from "./instances.js";
import { isPlainUrl } from "./sources.js";
import type { Target } from "./targets.js";

const resubscribeMs = 500;

/** A component's graph, shared out over its instances if its setting names several. */
export function dialGraph(host: Host, component: string): RemoteGraph & Balanced {
  const { environment, log } = host;
  const addresses = host.urlOf(component, "graph");
  const limits = readLimits(environment);
  if (isPlainUrl(addresses)) {
    return createRemoteGraph({ component, url: addresses, limits });
  }
  const balancer = createBalancer({
    component,
    addresses,
    open: ({ url }) => createRemoteGraph({ component, url, limits, reconnects: false }),
    isReady: (_graph, target) => isReady(target),
    ping: (graph, call) => graph.probe(call),
    policy: policyOf(host, component),
    environment,
    log,
  });
  let isDisposed = false;
  return {
    execute: (request, call) =>
      balancer.send((graph) => graph.execute(request, call), call, safetyOfRequest(request)),
    probe: (call) => balancer.send((graph) => graph.probe(call), call, "read"),
    areAllBreakersOpen: balancer.areAllBreakersOpen,
    // As with one address, a subscription outlasts an outage of every instance.
    async *subscribe(request, call) {
      while (!call.signal?.aborted && !isDisposed) {
        try {
          return yield* balancer.follow((graph) => graph.subscribe(request, call), isOutage);
        } catch (error) {
          if (!isOutage(error)) {
            throw error;
          }
        }
        await pause(resubscribeMs, undefined, { ref: false });
      }
    },
    dispose() {
      isDisposed = true;
      return balancer.dispose();
    },
  };
}

/** A server need not have `/ready`, so a 404 passes. */
async function isReady({ url }: Target): Promise<boolean> {
  const signal = AbortSignal.timeout(probeTimeoutMs);
  const response = await fetch(new URL("/ready", url), { signal, redirect: "manual" });
  await response.arrayBuffer();
  return response.status < 500;
}
