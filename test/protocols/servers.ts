import { once } from "node:events";
import * as http from "node:http";
import * as http2 from "node:http2";
import { buffer, json } from "node:stream/consumers";
import { buildSubgraphSchema } from "@apollo/subgraph";
import { connectNodeAdapter } from "@connectrpc/connect-node";
import { graphql, parse } from "graphql";

/** Listens on a free port of loopback. `stop` also cuts every connection. */
export async function listenOnLoopback(server) {
  const sockets = new Set();
  server.on("connection", (socket) => sockets.add(socket));
  await once(server.listen(0, "127.0.0.1"), "listening");
  function stop() {
    server.close();
    for (const socket of sockets) {
      socket.destroy();
    }
  }
  return { server, sockets, stop, url: `http://127.0.0.1:${server.address().port}` };
}

/** A server that speaks gRPC and nothing else, and owes nothing to Stoa's platform. */
export function serveGrpcOnly(routes) {
  const handler = connectNodeAdapter({ routes, connect: false, grpcWeb: false });
  return listenOnLoopback(http2.createServer(handler));
}

/** Takes spans at any time, and passes them on to a receiver that is there only now and then. */
export function relaySpans(port: number) {
  const server = http.createServer(async (request, response) => {
    const body = await buffer(request);
    const { url: path, method, headers } = request;
    const onward = http.request({ host: "127.0.0.1", port, path, method, headers, agent: false });
    onward.on("response", (reply) => reply.resume());
    onward.on("error", () => {}).end(body);
    response.end();
  });
  return listenOnLoopback(server);
}

export const federationLink = `extend schema @link(
  url: "https://specs.apollo.dev/federation/v2.3", import: ["@key", "@override", "@inaccessible"]
)`;

/** A subgraph whose resolvers get the request's headers as their context. */
export async function serveSubgraph(sdl: string, resolvers = {}) {
  const schema = buildSubgraphSchema({ typeDefs: parse(`${federationLink} ${sdl}`), resolvers });
  const server = http.createServer(async (request, response) => {
    const { query: source, variables: variableValues } = await json(request);
    const contextValue = { ...request.headers, url: request.url };
    response.setHeader("content-type", "application/json");
    response.end(JSON.stringify(await graphql({ schema, source, variableValues, contextValue })));
  });
  return listenOnLoopback(server);
}
