import { once } from "node:events";
import { parse } from "graphql";
import { createClient } from "graphql-ws";
import { describe, expect, it, onTestFinished } from "vitest";
import { WebSocket } from "ws";
import { connectGateway } from "#platform/graphql/gateway-client";
import { graphOf } from "#platform/graphql/graph-of";
import { newCall } from "#platform/rpc/call";
import { startSampleDoor } from "./sample-door.js";

const query = "subscription { who }";

function connect(url: string, connectionParams = {}) {
  const address = url.replace("http", "ws");
  const client = createClient({ url: address, webSocketImpl: WebSocket, connectionParams });
  onTestFinished(() => client.dispose());
  return client;
}

function stoppableCall(token?: string) {
  const stop = new AbortController();
  onTestFinished(() => stop.abort());
  return newCall({ token, signal: stop.signal });
}

const readerOf = (results) => results[Symbol.asyncIterator]();

it("caps the operations on a socket, and frees a place when one ends", async () => {
  const door = await startSampleDoor({ environment: { STOA_MAX_SOCKET_OPERATIONS: "2" } });
  const client = connect(door.url);
  const [first, second] = [client.iterate({ query }), client.iterate({ query })];
  await Promise.all([first.next(), second.next()]);
  await expect(client.iterate({ query }).next()).rejects.toMatchObject([
    { extensions: { code: "LIMIT_EXCEEDED", limit: "STOA_MAX_SOCKET_OPERATIONS" } },
  ]);
  await first.return();
  expect((await client.iterate({ query }).next()).value).toEqual({ data: { who: "nobody" } });
});

it.each([
  ["any", "operation"],
  [{ origins: [] }, "nobody"],
])("with CORS %j, an operation's own credentials make it %s", async (cors, who) => {
  const door = await startSampleDoor({
    cors,
    createContext: ({ call, header }) => ({
      call: { ...call, token: header("cookie") ?? call.token },
    }),
  });
  const client = connect(door.url, { Authorization: "Bearer socket", Cookie: "forged" });
  const extensions = { authorization: "Bearer operation", cookie: "forged" };
  const { value } = await client.iterate({ query: "{ who }", extensions }).next();
  expect(value).toEqual({ data: { who } });
});

it("opens a socket for listed origins and its own, and for no other", async () => {
  const door = await startSampleDoor({ cors: { origins: ["https://shop.example"] } });
  async function opens(origin: string) {
    const socket = new WebSocket(door.url.replace("http", "ws"), "graphql-transport-ws", {
      origin,
    });
    return once(socket, "open").then(
      () => socket.close() ?? "open",
      (error) => error.message,
    );
  }
  expect(await opens("https://shop.example")).toBe("open");
  expect(await opens(new URL(door.url).origin)).toBe("open");
  expect(await opens("https://other.example")).toContain("403");
  expect(await opens("null")).toContain("403");
});

describe("a client that writes its own messages", () => {
  async function connectBare() {
    const door = await startSampleDoor();
    const socket = new WebSocket(door.url.replace("http", "ws"), "graphql-transport-ws");
    onTestFinished(() => socket.terminate());
    const heard = [];
    socket.on("message", (data) => heard.push(JSON.parse(data)));
    socket.on("close", (code) => heard.push({ code }));
    await once(socket, "open");
    const send = (...messages) => messages.map((message) => socket.send(JSON.stringify(message)));
    send({ type: "connection_init", payload: null });
    await once(socket, "message");
    return { door, send, heard: () => heard.slice(1) };
  }

  const subscribe = (id: string, more = {}) => ({
    type: "subscribe",
    id,
    payload: { query, ...more },
  });
  const longId = "é".repeat(100);

  it.each([
    [4409, "a long id twice", [subscribe(longId), subscribe(longId)]],
    [4400, "a message that only servers send", [{ type: "next", id: "1", payload: {} }]],
    [4400, "an unknown message", [{ type: "start" }]],
    [4429, "a second init", [{ type: "connection_init" }]],
  ])("is closed with %i for %s, and nothing is logged", async (code, _name, messages) => {
    const { door, send, heard } = await connectBare();
    send(...messages);
    await expect.poll(() => heard().at(-1)).toEqual({ code });
    expect(door.logs).toEqual([]);
  });

  it("loses only the operation whose request is malformed", async () => {
    const { send, heard } = await connectBare();
    send(subscribe("bad", { documentId: 5 }), subscribe("good"));
    await expect.poll(heard).toMatchObject([
      { id: "bad", type: "error", payload: [{ message: "Send documentId as a string." }] },
      { id: "good", type: "next" },
    ]);
  });

  it.each([true, false])(
    "may use an id again once it completed it (at once: %s)",
    async (atOnce) => {
      const { door, send, heard } = await connectBare();
      const [complete, ping] = [{ type: "complete", id: "1" }, { type: "ping" }];
      send(subscribe("1"));
      if (!atOnce) {
        await expect.poll(heard).toHaveLength(1);
      }
      send(complete, subscribe("1", { extensions: { authorization: "Bearer second" } }));
      await expect
        .poll(heard)
        .toContainEqual({ type: "next", id: "1", payload: { data: { who: "second" } } });
      send(complete, ping);
      await expect.poll(heard).toContainEqual({ type: "pong" });
      expect(heard()).not.toContainEqual(complete);
      await expect.poll(() => door.state.open).toBe(0);
    },
  );
});

it("holds back a remote stream for its slow reader alone, and drops nothing", async () => {
  const door = await startSampleDoor();
  const graph = await graphOf(door.otherHost, "gateway");
  const slow = graph.subscribe({ query: "subscription { flood(length: 1) }" }, stoppableCall());
  await readerOf(slow).next();
  const other = await readerOf(graph.subscribe({ query }, stoppableCall("other"))).next();
  expect(other.value).toEqual({ data: { who: "other" } });
  expect(door.state.produced).toBe(17);
  const rest = [];
  for await (const { data } of slow) {
    rest.push(Number(data.flood));
  }
  expect(rest).toEqual(Array.from({ length: 999 }, (_item, index) => index + 2));
});

it("spreads remote streams over sockets, so that the cap does not bind a BFF", async () => {
  const door = await startSampleDoor({ environment: { STOA_MAX_SOCKET_OPERATIONS: "2" } });
  const graph = await graphOf(door.otherHost, "gateway");
  const tokens = ["a", "b", "c", "d", "e"];
  const firsts = await Promise.all(
    tokens.map((token) => readerOf(graph.subscribe({ query }, stoppableCall(token))).next()),
  );
  expect(firsts.map(({ value }) => value.data?.who)).toEqual(tokens);
});

it("refuses an oversized remote subscription before it can close the shared socket", async () => {
  const door = await startSampleDoor({ environment: { STOA_MAX_BODY_BYTES: "2000" } });
  const gateway = await connectGateway(door.otherHost);
  const answers = gateway.subscribe(parse(query), { text: "x".repeat(1900) }, stoppableCall());
  await expect(readerOf(answers).next()).rejects.toMatchObject({
    extensions: { limit: "STOA_MAX_BODY_BYTES" },
  });
});
