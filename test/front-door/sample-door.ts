import { makeExecutableSchema } from "@graphql-tools/schema";
import { onTestFinished } from "vitest";
import { serveFrontDoor } from "#platform/front-door/serve";
import { createHost } from "#platform/runtime/host";
import { createQueue } from "#platform/runtime/queue";
import { createLog } from "#platform/telemetry/log";
import { graphqlClient } from "#test/graphql";
import { reservePorts } from "#test/ports";

const typeDefs = `
  enum Size { SMALL LARGE }
  type Item { name: String, next: Item, items(first: Int = 10): [Item!] }
  type Query { who: String, text(length: Int!, size: Size): String, broken: String, count: Int }
  type Mutation { touch: Boolean }
  type Subscription { who: String, item: Item, flood(length: Int!): String, broken: String }
`;

/** A front door on an executable schema, as a BFF has. It stops with the test. */
export async function startSampleDoor({ environment = {}, ...options } = {}) {
  const state = { open: 0, produced: 0, touched: 0 };
  const logs = [];
  const who = (_root, _args, { call }) => call.token ?? "nobody";

  async function* onceThenWait(_root, _args, { call }) {
    state.open += 1;
    try {
      yield {};
      yield* createQueue({ limit: 1, signal: call.signal });
    } finally {
      state.open -= 1;
    }
  }

  async function* flood(_root, { length }) {
    while (state.produced < 1000) {
      state.produced += 1;
      yield { flood: String(state.produced).padEnd(length) };
    }
  }

  function broken() {
    throw new Error("password=hunter2");
  }

  const resolvers = {
    Query: { who, broken, text: (_root, { length }) => "x".repeat(length), count: () => "hunter2" },
    Mutation: { touch: () => ++state.touched > 0 },
    Subscription: {
      who: { subscribe: onceThenWait, resolve: who },
      item: { subscribe: onceThenWait, resolve: () => ({ name: "item" }) },
      flood: { subscribe: flood },
      broken: { subscribe: broken },
    },
  };

  const { port, release } = await reservePorts();
  onTestFinished(release);
  const hostOf = (running: string[]) =>
    createHost({
      running,
      ports: new Map([["gateway", { graph: 0 }]]),
      environment: { ...environment, STOA_PORT: String(port) },
      log: createLog("info", { write: (line) => logs.push(JSON.parse(line)) }),
      onDispose: (dispose) => onTestFinished(dispose),
    });
  const start = async () => {
    const door = await serveFrontDoor({
      host: hostOf(["gateway"]),
      name: "gateway",
      source: { schema: makeExecutableSchema({ typeDefs, resolvers }) },
      cors: "any",
      createContext: ({ call }) => ({ call }),
      ...options,
    });
    onTestFinished(door.dispose);
    return door.dispose;
  };
  const url = `http://127.0.0.1:${port}/graphql`;
  const get = (parameters: Record<string, string>, headers = {}) =>
    fetch(`${url}?${new URLSearchParams(parameters)}`, { headers });
  const stop = await start();
  return { ...graphqlClient(url), url, get, state, logs, stop, start, otherHost: hostOf([]) };
}
