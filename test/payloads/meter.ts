import { once } from "node:events";
import { Agent, request } from "node:http";
import type { Socket } from "node:net";
import { buffer } from "node:stream/consumers";
import { brotliCompressSync, brotliDecompressSync, constants, gunzipSync } from "node:zlib";

const decoders = { br: brotliDecompressSync, gzip: gunzipSync, identity: (bytes) => bytes };

/** What a plain body would lose at the front door's Brotli quality and threshold. */
function savingOn(body: Buffer): number {
  const params = { [constants.BROTLI_PARAM_QUALITY]: 4 };
  return body.length < 256 ? 0 : body.length - brotliCompressSync(body, { params }).length;
}

export type Meter = ReturnType<typeof createMeter>;

/** An HTTP/1.1 client on one kept-alive connection, which counts what passes. */
export function createMeter() {
  const agent = new Agent({ keepAlive: true, maxSockets: 1 });
  const sockets = new Set<Socket>();
  const counts = { requests: 0, requestBodies: 0, responseBodies: 0 };
  let missedSaving = 0;

  /** A GET, or with a body a POST. Gives the first field. Any error, of either kind, throws. */
  async function send(url: string, given: { headers: object; body?: object }) {
    const body = given.body && JSON.stringify(given.body);
    const headers = {
      accept: "application/json",
      "accept-encoding": "gzip, br",
      ...(body ? { "content-type": "application/json" } : {}),
      ...given.headers,
    };
    const outgoing = request(url, { agent, headers, method: body ? "POST" : "GET" });
    const [response] = await once(outgoing.end(body), "response");
    sockets.add(response.socket);
    const decode = decoders[response.headers["content-encoding"] ?? "identity"];
    const text = decode(await buffer(response));
    missedSaving += response.headers["content-encoding"] ? 0 : savingOn(text);
    counts.requests += 1;
    // A GET carries in its query string what a POST has in its body.
    counts.requestBodies += Buffer.byteLength(body ?? new URL(url).search);
    counts.responseBodies += text.length;
    const { data, errors } = JSON.parse(text);
    const [value] = Object.values(data ?? {});
    if (errors || !value || value.userErrors?.length > 0) {
      throw new Error(`Expected an answer without errors, but got ${text}`);
    }
    return { value, headers: response.headers };
  }

  /** Closes the connection, and gives the bytes. */
  function finish() {
    const total = (count: string) => [...sockets].reduce((sum, socket) => sum + socket[count], 0);
    const [sent, received] = [total("bytesWritten"), total("bytesRead")];
    agent.destroy();
    const socket = sent + received;
    return { ...counts, sent, received, socket, ifCompressed: socket - missedSaving };
  }

  return { send, finish };
}
