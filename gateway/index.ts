import { readFile } from "node:fs/promises";
import {
  type ApolloContext,
  executeWithApollo,
  respondWithApollo,
  startApollo,
} from "#platform/graphql/apollo";
import type { Graph } from "#platform/graphql/graph";
import { attachWebSocket } from "#platform/graphql/websocket";
import { headerOf } from "#platform/http/messages";
import { type Route, serveHttp } from "#platform/http/server";
import { callFromHeaders } from "#platform/rpc/call";
import { startAll } from "#platform/runtime/dispose";
import type { Component } from "#platform/runtime/host";
import { createApolloGateway } from "./apollo-gateway.js";
import { allowAnyOrigin } from "./cors.js";
import { connectSubgraphs } from "./subgraphs.js";
import { createSubscriber } from "./subscriptions.js";

const gateway: Component = {
  start: (host) =>
    startAll(async (onDispose) => {
      const log = host.log.child({ component: "gateway" });
      const supergraphSdl = await readFile(new URL("supergraph.graphql", import.meta.url), "utf8");
      const subgraphs = await connectSubgraphs(host, supergraphSdl);
      const source = { gateway: createApolloGateway({ supergraphSdl, subgraphs, log }) };
      const apollo = await startApollo<ApolloContext>({ source, log });
      onDispose(() => apollo.stop());

      const graph: Graph = {
        execute: (request, call) => executeWithApollo(apollo, request, { call }),
        subscribe: createSubscriber({ supergraphSdl, subgraphs, log }),
      };
      host.graphs.set("gateway", graph);
      onDispose(() => host.graphs.delete("gateway"));

      const route: Route = allowAnyOrigin((request, response) => {
        const context = { call: callFromHeaders(headerOf(request)) };
        return respondWithApollo(apollo, { request, response, context });
      });
      onDispose(
        await serveHttp({
          address: host.addressOf("gateway", "graph"),
          routes: { "/": route, "/graphql": route },
          attach: (server) => attachWebSocket(server, { graphFor: () => graph }),
          log,
        }),
      );
    }),
};

export default gateway;
