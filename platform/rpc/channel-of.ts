import { dialService } from "../discovery/balanced-channel.js";
import { guardChannel } from "../resilience/guarded-hops.js";
import { type Host, perHost } from "../runtime/host.js";
import { observeRpcClient } from "../telemetry/observe-rpc.js";
import type { Channel } from "./channel.js";
import { unavailable } from "./refusal.js";

const channelsOf = perHost(() => new Map<string, Channel>());

/** The way to a domain's service: in memory if it runs in this process. */
export function channelOf(host: Host, domain: string): Channel {
  const channels = channelsOf(host);
  const channel = channels.get(domain) ?? open(host, domain);
  channels.set(domain, channel);
  return channel;
}

/** The way over the network to a domain's service, as its settings say. */
export function openRemoteChannel(host: Host, domain: string): Channel & { dispose(): void } {
  const channel = dialService(host, domain);
  return observeRpcClient(host, domain, { ...channel, ...guardChannel(host, domain, channel) });
}

function open(host: Host, domain: string): Channel {
  if (!host.runs(domain)) {
    const remote = openRemoteChannel(host, domain);
    host.onDispose(remote.dispose);
    return remote;
  }
  function started(): Channel {
    const channel = host.channels.get(domain);
    if (!channel) {
      throw unavailable(domain);
    }
    return channel;
  }
  return {
    unary: async (method, request, call) => started().unary(method, request, call),
    async *stream(method, request, call) {
      yield* started().stream(method, request, call);
    },
  };
}
