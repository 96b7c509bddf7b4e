import { once } from "node:events";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildSchema, getOperationAST, parse } from "graphql";
import { useServer } from "graphql-ws/use/ws";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { WebSocketServer } from "ws";
import { readLimits } from "#platform/graphql/limits";
import { createRemoteGraph } from "#platform/graphql/remote-graph";
import { newCall } from "#platform/rpc/call";
import { createLog } from "#platform/telemetry/log";
import { compose } from "../../gateway/compose.js";
import { addExtraSubgraphs } from "../../gateway/extra-subgraphs.js";
import { createSubscriber } from "../../gateway/subscriptions.js";
import { listenOnLoopback } from "../protocols/servers.js";

const typeDefs = "type Query { unused: Int } type Subscription { said: String }";
const link = 'extend schema @link(url: "https://specs.apollo.dev/federation/v2.5")';
const said = { query: "subscription { said }" };
const unavailable = { errors: [{ extensions: { code: "UNAVAILABLE" } }] };

async function reach(server) {
  const { url, stop } = await listenOnLoopback(server);
  onTestFinished(stop);
  const graph = createRemoteGraph({
    component: "notes",
    url,
    limits: readLimits({}),
    isForeign: true,
  });
  onTestFinished(graph.dispose);
  return graph;
}

/** A stock graphql-ws server, which knows nothing of Stoa's credit and sends no pings. */
async function serveSockets(subscribe, options = {}) {
  const server = createServer((_request, response) => response.end());
  const sockets = new WebSocketServer({ server });
  const context = ({ connectionParams, extra }) => ({ connectionParams, ...extra.request.headers });
  const roots = { subscription: { said: (_args, given) => subscribe(given) } };
  useServer({ schema: buildSchema(typeDefs), roots, context, ...options }, sockets, 0);
  return { sockets, graph: await reach(server) };
}

function follow(graph, token?: string) {
  const stop = new AbortController();
  onTestFinished(() => stop.abort());
  return graph.subscribe(said, newCall({ token, signal: stop.signal }))[Symbol.asyncIterator]();
}

async function* sayAndWait(text: string) {
  yield { said: text };
  await new Promise(() => {});
}

function fakeIntervals() {
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  onTestFinished(() => void vi.useRealTimers());
}

describe("another's subgraph, asked over HTTP", () => {
  async function answerTo(status: number, body: object) {
    const server = createServer((_request, response) =>
      response.writeHead(status).end(JSON.stringify(body)),
    );
    return (await reach(server)).execute({ query: "{ unused }" }, newCall());
  }

  it("is told which media types to answer with", async () => {
    const server = createServer(({ headers }, response) =>
      response.end(JSON.stringify({ data: headers })),
    );
    const { data } = await (await reach(server)).execute({ query: "{ unused }" }, newCall());
    expect(data.accept).toBe("application/graphql-response+json, application/json;q=0.9");
  });

  const data = { unused: 1 };
  const errors = [{ message: "No." }];

  it.each([
    [200, { data, errors: null, extensions: null }, { data }],
    [200, { data, errors: [], extensions: { ftv1: "" } }, { data }],
    [400, { errors }, { errors }],
  ])("may answer %i with %j", async (status, body, result) => {
    expect(await answerTo(status, body)).toEqual(result);
  });

  it.each([
    [502, { message: "Bad gateway" }],
    [200, { data: null }],
  ])("is unavailable if %i comes with %j", async (status, body) => {
    await expect(answerTo(status, body)).rejects.toThrow("notes is unavailable");
  });
});

describe("another's subgraph, subscribed to", () => {
  it("gets each caller's token in the upgrade and in the connection's parameters", async () => {
    const { graph } = await serveSockets(({ authorization, connectionParams }) =>
      sayAndWait(`${authorization}, ${connectionParams?.authorization}`),
    );
    for (const token of ["one", "two"]) {
      const { value } = await follow(graph, token).next();
      expect(value).toEqual({ data: { said: `Bearer ${token}, Bearer ${token}` } });
    }
  });

  it("is held back by a slow reader, and loses nothing", async () => {
    let produced = 0;
    const { graph } = await serveSockets(async function* () {
      while (produced < 2000) {
        produced += 1;
        yield { said: String(produced).padEnd(produced < 100 ? 0 : 20_000) };
      }
    });
    const results = follow(graph);
    await results.next();
    // Each probe is a round trip, in which the server writes all that it can.
    for (let before = 0; before < produced; await graph.probe(newCall())) {
      before = produced;
    }
    expect(produced).toBeLessThan(2000);
    const numbers = [];
    for await (const { data } of results) {
      numbers.push(Number(data.said));
    }
    expect(numbers).toEqual(Array.from({ length: 1999 }, (_item, index) => index + 2));
  });

  it("keeps its socket through a long silence, by answering pings", async () => {
    fakeIntervals();
    const { graph, sockets } = await serveSockets(() => sayAndWait("hello"));
    await follow(graph).next();
    const [socket] = sockets.clients;
    for (let round = 0; round < 3; round++) {
      vi.advanceTimersByTime(30_000);
      await once(socket, "ping");
      // This pong follows the one that the client was sent.
      socket.ping();
      await once(socket, "pong");
    }
    expect([...sockets.clients]).toEqual([socket]);
  });

  it("is tried again if it takes a connection and never answers", async () => {
    fakeIntervals();
    const server = createServer().on("upgrade", (_request, socket) => socket.on("error", () => {}));
    follow(await reach(server)).next();
    await once(server, "upgrade");
    vi.advanceTimersByTime(45_000);
    expect(await once(server, "upgrade")).toHaveLength(3);
  });

  it("ends the stream if it forbids the connection", async () => {
    const { graph } = await serveSockets(sayAndWait, { onConnect: () => false });
    expect((await follow(graph).next()).value).toMatchObject(unavailable);
  });

  it("ends the stream if it serves no WebSocket", async () => {
    const graph = await reach(createServer((_request, response) => response.writeHead(404).end()));
    expect((await follow(graph).next()).value).toMatchObject(unavailable);
  });

  it("ends the stream if an event is not a GraphQL result", async () => {
    const { graph } = await serveSockets(() => sayAndWait("hello"), { onNext: () => ({}) });
    expect((await follow(graph).next()).value).toMatchObject(unavailable);
  });

  it("has its last error masked by the gateway, unless that has a code", async () => {
    const { graph } = await serveSockets(() => {
      throw new Error("password=hunter2");
    });
    const { sdl, schema } = compose([
      { name: "notes", url: "", typeDefs: parse(`${link} ${typeDefs}`) },
    ]);
    const log = createLog("info", { write() {} });
    const subscribe = createSubscriber({
      supergraphSdl: sdl,
      schema,
      subgraphs: { graphOf: () => graph },
      log,
    });
    const document = parse(said.query);
    const operation = {
      ...said,
      kind: "subscription",
      document,
      definition: getOperationAST(document),
    };
    const results = subscribe(operation, { call: newCall({ requestId: "r-1" }) });
    expect((await results.next()).value.errors).toMatchObject([
      { message: "Internal error in request r-1." },
    ]);
    await results.return();
  });
});

it("leaves out a subgraph that composes, but needs what only Apollo's router has", async () => {
  const folder = await mkdtemp(join(tmpdir(), "stoa-schemas-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  const schemaFile = join(folder, "notes.graphql");
  await writeFile(schemaFile, `${link} type Query { note: String @federation__authenticated }`);
  const { leftOut } = await addExtraSubgraphs([], [{ name: "notes", url: "", schemaFile }]);
  expect(leftOut).toEqual([
    { name: "notes", reason: expect.stringContaining("authenticated/v0.1") },
  ]);
});
