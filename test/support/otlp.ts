import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { BinaryReader, WireType } from "@bufbuild/protobuf/wire";

export interface ReceivedSpan {
  service: string;
  name: string;
  kind: "internal" | "server" | "client" | "producer" | "consumer";
  traceId: string;
  spanId: string;
  /** Empty for a root. */
  parentId: string;
  /** Those whose values are text. */
  attributes: Record<string, string>;
  /** The names of its resource's attributes. */
  resourceKeys: string[];
  isError: boolean;
}

export type Collector = Awaited<ReturnType<typeof startCollector>>;

const kinds = [undefined, "internal", "server", "client", "producer", "consumer"];

/** Receives spans over OTLP/HTTP, as protobuf. Give `environment` to whatever should send them. */
export async function startCollector() {
  const spans: ReceivedSpan[] = [];
  const bodies: Buffer[] = [];
  const server = createServer(async (request, response) => {
    const body = await buffer(request).catch(() => undefined);
    if (!body || request.url !== "/v1/traces") {
      response.writeHead(404).end();
      return;
    }
    bodies.push(body);
    spans.push(...fieldsOf(body, 1).flatMap(readResourceSpans));
    response.writeHead(200, { "content-type": "application/x-protobuf" }).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${server.address().port}`;
  return {
    url,
    environment: { OTEL_EXPORTER_OTLP_ENDPOINT: url, OTEL_BSP_SCHEDULE_DELAY: "100" },
    spans,
    trace: (traceId: string) => spans.filter((span) => span.traceId === traceId),
    /** Whether this text is anywhere in what has arrived. */
    hasSeen: (text: string) => bodies.some((body) => body.includes(text)),
    async dispose() {
      server.close().closeAllConnections();
      await once(server, "close");
    },
  };
}

// The field numbers are those of opentelemetry/proto/trace/v1/trace.proto.

function readResourceSpans(message: Uint8Array): ReceivedSpan[] {
  const resource = attributesOf(fieldsOf(message, 1)[0], 1);
  const spans = fieldsOf(message, 2).flatMap((scope) => fieldsOf(scope, 2));
  return spans.map((span) => ({
    service: resource["service.name"],
    resourceKeys: Object.keys(resource),
    traceId: textOf(span, 1, "hex"),
    spanId: textOf(span, 2, "hex"),
    parentId: textOf(span, 4, "hex"),
    name: textOf(span, 5),
    kind: kinds[fieldsOf(span, 6)[0]],
    attributes: attributesOf(span, 9),
    isError: fieldsOf(fieldsOf(span, 15)[0], 3)[0] === 2,
  }));
}

function attributesOf(message: Uint8Array, number: number): Record<string, string> {
  const pairs = fieldsOf(message, number);
  return Object.fromEntries(
    pairs.map((pair) => [textOf(pair, 1), textOf(fieldsOf(pair, 2)[0], 1)]),
  );
}

function textOf(message: Uint8Array, number: number, encoding: BufferEncoding = "utf8"): string {
  return Buffer.from(fieldsOf(message, number)[0] ?? []).toString(encoding);
}

/** Every value of one field: a number for a varint, and bytes for a message or text. */
function fieldsOf(message: Uint8Array | undefined, wanted: number) {
  const reader = new BinaryReader(message ?? new Uint8Array());
  const values = [];
  while (reader.pos < reader.len) {
    const [number, type] = reader.tag();
    if (number === wanted) {
      values.push(type === WireType.Varint ? reader.uint32() : reader.bytes());
    } else {
      reader.skip(type);
    }
  }
  return values;
}
