import type { DescService } from "@bufbuild/protobuf";
import { domainOf } from "../rpc/channel.js";
import { createRemoteChannel } from "../rpc/remote-channel.js";
import { startAll } from "../runtime/dispose.js";
import type { Component } from "../runtime/host.js";
import { type SubgraphDefinition, serveSubgraph } from "./define-domain.js";

/** Makes a component of a subgraph whose service is another process, in any language. */
export function defineSubgraph<Service extends DescService>(
  definition: SubgraphDefinition<Service>,
): Component {
  const domain = domainOf(definition.service);
  return {
    start: (host) =>
      startAll(async (onDispose) => {
        const log = host.log.child({ component: domain });
        const channel = createRemoteChannel({ domain, url: host.urlOf(domain, "rpc") });
        onDispose(channel.dispose);
        host.channels.set(domain, channel);
        onDispose(() => host.channels.delete(domain));
        onDispose(await serveSubgraph(definition, { host, channel, log }));
      }),
  };
}
