import { serveFrontDoor } from "#platform/front-door/serve";
import type { Component } from "#platform/runtime/host";
import { createApolloGateway } from "./apollo-gateway.js";
import { examples } from "./examples.js";
import { connectSubgraphs } from "./subgraphs.js";
import { createSubscriber } from "./subscriptions.js";
import { loadSupergraph } from "./supergraph.js";

const gateway: Component = {
  async start(host) {
    const log = host.log.child({ component: "gateway" });
    const supergraphSdl = await loadSupergraph(host, log);
    const subgraphs = await connectSubgraphs(host, supergraphSdl);
    const door = await serveFrontDoor({
      host,
      name: "gateway",
      source: {
        gateway: createApolloGateway({ supergraphSdl, subgraphs, log }),
        subscribe: createSubscriber({ supergraphSdl, subgraphs, log }),
      },
      cors: "any",
      createContext: ({ call }) => ({ call }),
      examples,
    });
    host.graphs.set("gateway", {
      execute: (request, call) => door.execute(request, { call }),
      subscribe: (request, call) => door.subscribe(request, { call }),
    });
    return () => {
      host.graphs.delete("gateway");
      return door.dispose();
    };
  },
};

export default gateway;
