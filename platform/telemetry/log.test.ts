import { once } from "node:events";
import { Readable } from "node:stream";
import { stripVTControlCharacters } from "node:util";
import { expect, test } from "vitest";
import { createLog, relayReadably } from "./log.js";
import { inSpan } from "./span.js";

test("a line names the request and the trace that it was written in, and no other", async () => {
  const lines = [];
  const log = createLog("info", { write: (line) => lines.push(JSON.parse(line)) });
  const span = { traceId: "a".repeat(32), requestId: "request-1", end() {} };
  await inSpan(span, async () => {
    await Promise.resolve();
    log.info("inside");
  });
  log.info("outside");
  expect(lines.map(({ msg, requestId, traceId }) => [msg, requestId, traceId])).toEqual([
    ["inside", "request-1", span.traceId],
    ["outside", undefined, undefined],
  ]);
});

test("a backend's JSON lines become readable, and its other lines are kept", async () => {
  const source = Readable.from(['{"level":40,"component":"reviews",', '"msg":"late"}\npanic: x\n']);
  const lines = [];
  relayReadably(source, { write: (line) => lines.push(stripVTControlCharacters(line)) });
  await once(source, "end");
  expect(lines).toEqual(['WARN: late {"component":"reviews"}\n', "panic: x\n"]);
});
