import { type Host, perHost } from "../runtime/host.js";
import type { Channel } from "./channel.js";
import { unavailable } from "./refusal.js";
import { createRemoteChannel } from "./remote-channel.js";

const channelsOf = perHost(() => new Map<string, Channel>());

/** The way to a domain's service: in memory if it runs in this process. */
export function channelOf(host: Host, domain: string): Channel {
  const channels = channelsOf(host);
  const channel = channels.get(domain) ?? open(host, domain);
  channels.set(domain, channel);
  return channel;
}

function open(host: Host, domain: string): Channel {
  if (host.knows(domain) && !host.runs(domain)) {
    const remote = createRemoteChannel({ domain, url: host.urlOf(domain, "rpc") });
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
