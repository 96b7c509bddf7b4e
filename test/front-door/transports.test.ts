import { RetryLink } from "@apollo/client/link/retry";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { HttpError } from "#platform/http/messages";
import { transports } from "./clients.js";
import { startRelay } from "./relay.js";
import { startSampleDoor } from "./sample-door.js";

const who = { query: "subscription { who }" };
const aliases = Array.from({ length: 6 }, (_item, index) => `a${index}: name`).join(" ");
const small = {
  STOA_MAX_BODY_BYTES: "2000",
  STOA_MAX_TOKENS: "60",
  STOA_MAX_DEPTH: "4",
  STOA_MAX_ALIASES: "5",
  STOA_MAX_COST: "100",
};

describe.each(transports)("over $name", ({ name, open, reconnects }) => {
  it("gives resolvers the bearer token, and stops them when the client goes", async () => {
    const door = await startSampleDoor();
    const stream = open(door.url, { ...who, token: "mine" });
    await expect.poll(() => stream).toMatchObject({ errors: [], values: ["mine"] });
    expect(door.state.open).toBe(1);
    stream.close();
    await expect.poll(() => door.state.open).toBe(0);
  });

  it("lets no page choose a token where the session is a cookie", async () => {
    const door = await startSampleDoor({
      cors: { origins: [] },
      createContext: ({ call, header }) => ({
        call: { ...call, token: call.token ?? header("cookie") },
      }),
    });
    const stream = open(door.url, { ...who, token: "chosen", headers: { cookie: "session=1" } });
    await expect.poll(() => stream).toMatchObject({ errors: [], values: ["session=1"] });
  });

  it.each(["createContext", "resolveRequest"])("passes on a refusal by %s", async (hook) => {
    const door = await startSampleDoor({
      [hook]() {
        throw new HttpError(426, "Update the app.", { code: "UPGRADE_REQUIRED" });
      },
    });
    const stream = open(door.url, who);
    await expect.poll(() => stream.hasEnded).toBe(true);
    expect(stream.codes).toEqual(["UPGRADE_REQUIRED"]);
  });

  it("masks an internal error, and logs it under the request's id", async () => {
    const door = await startSampleDoor();
    const headers = { "x-request-id": "r-1" };
    const stream = open(door.url, { query: "subscription { broken }", headers });
    await expect.poll(() => stream.hasEnded).toBe(true);
    expect(stream.errors).toMatchObject([{ message: "Internal error in request r-1." }]);
    expect(door.logs).toMatchObject([{ requestId: "r-1", err: { message: "password=hunter2" } }]);
  });

  it.each([
    ["STOA_MAX_TOKENS", `subscription { item { ${"name ".repeat(60)} } }`],
    ["STOA_MAX_DEPTH", "subscription { item { next { next { next { name } } } } }"],
    ["STOA_MAX_ALIASES", `subscription { item { ${aliases} } }`],
    ["STOA_MAX_COST", "subscription ($n: Int) { item { items(first: $n) { name } } }"],
  ])("names %s when an operation is over it", async (limit, query) => {
    const door = await startSampleDoor({ environment: small });
    const stream = open(door.url, { query, variables: { n: 200 } });
    await expect.poll(() => stream.hasEnded).toBe(true);
    expect(stream.errors).toMatchObject([
      { message: expect.stringContaining(limit), extensions: { code: "LIMIT_EXCEEDED", limit } },
    ]);
  });

  it.skipIf(name === "curl by GET")("names the limit on the size of a request", async () => {
    const door = await startSampleDoor({ environment: small });
    const query = "subscription ($length: Int!) { flood(length: $length) }";
    const stream = open(door.url, { query, variables: { length: "x".repeat(3000) } });
    await expect.poll(() => stream.errors[0]?.message).toContain("STOA_MAX_BODY_BYTES");
  });

  it("takes no more from the source than a stalled client's socket holds", async () => {
    const gate = deferred();
    const arrived = deferred();
    const door = await startSampleDoor({
      async createContext({ call }, { kind }) {
        if (kind === "subscription") {
          arrived.resolve();
          await gate.promise;
        }
        return { call };
      },
    });
    const relay = await startRelay(door.url);
    onTestFinished(relay.dispose);
    const stream = open(relay.url, { query: "subscription { flood(length: 100000) }" });
    await arrived.promise;
    const resume = relay.stall();
    gate.resolve();
    for (let turn = 0; turn < 20; turn++) {
      await door.field("{ who }");
    }
    const whileStalled = door.state.produced;
    expect(whileStalled).toBeGreaterThan(0);
    expect(whileStalled).toBeLessThan(300);
    resume();
    await expect.poll(() => stream.values.length).toBeGreaterThan(whileStalled);
  });

  it("stops with a stream open, in a way that has the client subscribe again", async () => {
    const door = await startSampleDoor();
    const stream = open(door.url, who);
    await expect.poll(() => stream).toMatchObject({ errors: [], values: ["nobody"] });
    await door.stop();
    await expect.poll(() => door.state.open).toBe(0);
    await door.start();
    await expect
      .poll(() => [stream.values.length, stream.hasEnded])
      .toEqual(reconnects ? [2, false] : [1, true]);
    expect(stream.codes).toEqual(name === "@apollo/client" ? ["UNAVAILABLE"] : []);
    expect(door.logs).toEqual([]);
  });
});

it("stops a multipart stream with a transport error, which Apollo's RetryLink retries", async () => {
  const door = await startSampleDoor();
  const { open } = transports.find(({ name }) => name === "@apollo/client");
  const stream = open(door.url, {
    ...who,
    links: [new RetryLink({ attempts: () => true, delay: () => 50 })],
  });
  await expect.poll(() => stream).toMatchObject({ errors: [], values: ["nobody"] });
  await door.stop();
  await door.start();
  await expect.poll(() => stream).toMatchObject({ errors: [], values: ["nobody", "nobody"] });
});

it.each([
  ['multipart/mixed;subscriptionSpec="1.0", application/json', "multipart/mixed"],
  ['multipart/mixed; boundary="-"; subscriptionspec=1.0; q=0.5', "multipart/mixed"],
  ["multipart/mixed;deferSpec=20220824, multipart/mixed;subscriptionSpec=1.0", "multipart/mixed"],
  ["application/json, text/event-stream, multipart/mixed", "text/event-stream"],
  ["multipart/mixed;subscriptionSpec=1.0;q=0, text/event-stream", "text/event-stream"],
  ["multipart/mixed;subscriptionSpec=2.0, text/event-stream", "text/event-stream"],
])("answers a subscription that accepts %s with %s", async (accept, type) => {
  const { headers, body } = await (await startSampleDoor()).get(who, { accept });
  await body.cancel();
  expect(headers.get("content-type").split(";")[0]).toBe(type);
});

it.each([
  ["text/event-stream", /nobody.*\n\n:\n\n$/],
  ["multipart/mixed;subscriptionSpec=1.0", /nobody.*\r\n\r\n\{\}\r\n--graphql$/s],
])("keeps a quiet stream of %s alive with heartbeats", async (accept, afterEvent) => {
  const door = await startSampleDoor();
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  onTestFinished(() => void vi.useRealTimers());
  const { body } = await door.get(who, { accept });
  let text = "";
  for await (const chunk of body.pipeThrough(new TextDecoderStream())) {
    text += chunk;
    if (afterEvent.test(text)) {
      break;
    }
    if (text.includes("nobody")) {
      vi.advanceTimersByTime(5000);
    }
  }
  expect(text).toMatch(afterEvent);
});

function deferred() {
  let resolve = () => {};
  const promise = new Promise<void>((settle) => {
    resolve = settle;
  });
  return { promise, resolve };
}
