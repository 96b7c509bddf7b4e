import { create, isMessage } from "@bufbuild/protobuf";
import { Code, ConnectError } from "@connectrpc/connect";
import {
  Health,
  HealthCheckRequestSchema,
  HealthCheckResponseSchema,
  HealthCheckResponse_ServingStatus as Status,
} from "../../proto/gen/grpc/health/v1/health_pb.js";
import type { Balanced } from "../resilience/guarded-hops.js";
import { policyOf } from "../resilience/policy.js";
import { safetyOfMethod } from "../resilience/safety.js";
import { type Call, newCall } from "../rpc/call.js";
import type { Channel } from "../rpc/channel.js";
import { isOutage } from "../rpc/refusal.js";
import { createRemoteChannel } from "../rpc/remote-channel.js";
import { diallingOf } from "../rpc/transport.js";
import type { Host } from "../runtime/host.js";
import { createBalancer } from "./balancer.js";
import { probeTimeoutMs } from "./instances.js";
import { isPlainUrl } from "./sources.js";
import { wasUnsent } from "./unsent.js";

/** A channel to a domain's service, shared out over its instances if its setting names several. */
export function dialService(
  host: Host,
  domain: string,
): Channel & Balanced & { dispose(): unknown } {
  const { environment, log } = host;
  const addresses = host.urlOf(domain, "rpc");
  const dialling = diallingOf(domain, environment);
  if (isPlainUrl(addresses)) {
    return createRemoteChannel({ domain, url: addresses, ...dialling });
  }
  const balancer = createBalancer<ReturnType<typeof createRemoteChannel>>({
    component: domain,
    addresses,
    open({ url, serverName }) {
      const tls = serverName ? { ...dialling.tls, servername: serverName } : dialling.tls;
      return createRemoteChannel({ domain, url, ...dialling, tls });
    },
    isReady,
    ping: checkHealth,
    policy: policyOf(host, domain),
    environment,
    log,
  });
  return {
    unary: (method, request, call) =>
      balancer.send(
        (channel) => channel.unary(method, request, call),
        call,
        safetyOfMethod(method),
      ),
    stream: (method, request, call) =>
      balancer.follow(
        (channel) => channel.stream(method, request, call),
        safetyOfMethod(method) === "unsafe" ? wasUnsent : isOutage,
      ),
    areAllBreakersOpen: balancer.areAllBreakersOpen,
    dispose: balancer.dispose,
  };
}

/** Asked through the channel, so that it has the protocol and certificates of any other call. */
async function isReady(channel: Channel): Promise<boolean> {
  const call = newCall({ deadline: Date.now() + probeTimeoutMs });
  try {
    const reply = await checkHealth(channel, call);
    return isMessage(reply, HealthCheckResponseSchema) && reply.status === Status.SERVING;
  } catch (error) {
    // A service need not have a health check. It has answered.
    return ConnectError.from(error).code === Code.Unimplemented;
  }
}

function checkHealth(channel: Channel, call: Call) {
  return channel.unary(Health.method.check, create(HealthCheckRequestSchema), call);
}
