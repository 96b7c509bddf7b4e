import { randomBytes } from "node:crypto";
import { createServer, type IncomingMessage } from "node:http";
import { buffer } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import { listen } from "#platform/runtime/listen";
import { Skipped } from "../../cli/report.js";
import { type Check, eventually } from "../expectations.js";
import type { Target } from "../target.js";

interface Tracing {
  /** Where on loopback the service sends its spans. */
  otlpPort?: number;
  waitMs: number;
}

export function tracingChecks(target: Target, tracing: Tracing): Check[] {
  return [["tracing: a caller's trace is continued", () => expectChildSpan(target, tracing)]];
}

async function expectChildSpan({ description, call }: Target, { otlpPort, waitMs }: Tracing) {
  if (otlpPort === undefined) {
    throw new Skipped("give --otlp-port, and have the service send its spans there.");
  }
  const [traceId, parentId] = [randomBytes(16), randomBytes(8)];
  let hasArrived = false;
  const receiver = createServer(async (request, response) => {
    const body = await readBody(request).catch(() => Buffer.alloc(0));
    hasArrived ||= request.url === "/v1/traces" && holds(body, traceId) && holds(body, parentId);
    response.writeHead(200, { "content-type": request.headers["content-type"] ?? "" });
    response.end(request.headers["content-type"]?.includes("json") ? "{}" : "");
  });
  await listen(receiver, { host: "127.0.0.1", port: otlpPort }).catch(() => {
    throw new Error(`Port ${otlpPort} cannot be listened on. Choose another with --otlp-port.`);
  });
  try {
    const traceparent = `00-${traceId.toString("hex")}-${parentId.toString("hex")}-01`;
    await call(description.read, { headers: { traceparent } });
    await eventually(waitMs, () => {
      if (!hasArrived) {
        throw new Error(`Expected a span whose parent is ${traceparent}, but none came.`);
      }
    });
  } finally {
    receiver.close();
    receiver.closeAllConnections();
  }
}

async function readBody(request: IncomingMessage): Promise<Buffer> {
  const body = await buffer(request);
  return request.headers["content-encoding"] === "gzip" ? gunzipSync(body) : body;
}

/** OTLP writes an id as bytes in protobuf, and as hex in JSON. A random id is there on purpose. */
function holds(body: Buffer, id: Buffer): boolean {
  return body.includes(id) || body.includes(id.toString("hex"));
}
