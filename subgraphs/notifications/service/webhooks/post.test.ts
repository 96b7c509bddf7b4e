import { afterEach, beforeEach, describe, expect, it } from "vitest";
import { startReceiver } from "#test/notifications";
import { post } from "./post.js";

let receiver: Awaited<ReturnType<typeof startReceiver>>;

beforeEach(async () => {
  receiver = await startReceiver();
});
afterEach(() => receiver.dispose());

const lookup = (_name, { all }, done) =>
  all ? done(null, [{ address: "127.0.0.1", family: 4 }]) : done(null, "127.0.0.1", 4);

function send(options = {}, url = receiver.url) {
  const settings = { allowPrivate: true, timeoutSeconds: 60, lookup, ...options };
  return post({ url, headers: {}, body: "{}" }, settings);
}

describe("a webhook request", () => {
  it.each(["shop.test", "127.0.0.1"])("connects to %s only if that is allowed", async (host) => {
    const url = `http://${host}:${receiver.port}/`;
    expect((await send({ allowPrivate: false }, url)).error).toMatch(/not a public address/);
    expect(receiver.connections).toBe(0);
    expect(await send({ allowPrivate: true }, url)).toMatchObject({ responseStatus: 204 });
  });

  it("checks the resolved address for https too", async () => {
    const attempt = await send({ allowPrivate: false }, `https://shop.test:${receiver.port}/`);
    expect(attempt.error).toMatch(/not a public address/);
    expect(receiver.connections).toBe(0);
  });

  it("follows no redirect", async () => {
    receiver.answer = (response) => response.writeHead(307, { location: "/elsewhere" }).end();
    expect(await send()).toMatchObject({ responseStatus: 307 });
    expect(receiver.requests).toHaveLength(1);
  });

  it("reads only the start of a body that never ends, and makes it storable", async () => {
    receiver.answer = (response) => response.write(`\0${"x".repeat(100_000)}`);
    const responseBody = `\uFFFD${"x".repeat(1023)}`;
    expect(await send()).toMatchObject({ responseStatus: 200, responseBody });
  });

  it("keeps the status of a response that breaks off", async () => {
    receiver.answer = (response) => response.write("half", () => response.destroy());
    expect(await send()).toMatchObject({ responseStatus: 200 });
  });

  it("gives up on an endpoint that does not answer", async () => {
    receiver.answer = () => {};
    expect((await send({ timeoutSeconds: 0.05 })).error).toBe("No answer came within 0.05 s.");
  });

  it("ends when Stoa stops, also halfway through a body", async () => {
    const stop = new AbortController();
    receiver.answer = (response) => response.write("half", () => setImmediate(() => stop.abort()));
    const { responseStatus, error } = await send({ stopping: stop.signal, timeoutSeconds: 600 });
    expect([200, "Stoa stopped before an answer came."]).toContain(responseStatus ?? error);
  });
});
