import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from "node:http";

export const largestBodyBytes = 4 * 1024 * 1024;

/** A request that cannot be served as it is. The message is shown to the client. */
export class HttpError extends Error {
  override readonly name = "HttpError";
  readonly status: number;
  readonly headers: OutgoingHttpHeaders;
  /** What a GraphQL client sees beside the message. */
  readonly extensions: Record<string, unknown>;

  constructor(
    status: number,
    message: string,
    details: { code?: string; extensions?: object; headers?: OutgoingHttpHeaders } = {},
  ) {
    super(message);
    this.status = status;
    this.headers = details.headers ?? {};
    this.extensions = { code: details.code ?? "BAD_REQUEST", ...details.extensions };
  }
}

export function readBody(request: IncomingMessage, maximum = largestBodyBytes): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    function take(chunk: Buffer): void {
      size += chunk.length;
      if (size <= maximum) {
        chunks.push(chunk);
        return;
      }
      // The rest flows on unread: to destroy the request would lose the refusal with the socket.
      request.off("data", take);
      const message = `The body is over the limit of ${maximum} bytes.`;
      reject(new HttpError(413, message, { code: "LIMIT_EXCEEDED" }));
    }
    if (request.destroyed) {
      reject(request.errored ?? new Error("Expected a body, but the request has closed."));
    }
    request.on("data", take);
    request.on("end", () => resolve(Buffer.concat(chunks)));
    request.on("error", reject);
  });
}

const utf8 = new TextDecoder("utf-8", { fatal: true });

export async function readJson(request: IncomingMessage, maximum?: number): Promise<unknown> {
  if (!/^application\/json\s*(;|$)/i.test(request.headers["content-type"] ?? "")) {
    throw new HttpError(415, "Send the header Content-Type: application/json.");
  }
  const body = await readBody(request, maximum);
  try {
    return JSON.parse(utf8.decode(body));
  } catch {
    throw new HttpError(400, "The body is not valid JSON in UTF-8.");
  }
}

export function sendJson(response: ServerResponse, status: number, value: unknown): void {
  response.statusCode = status;
  response.setHeader("content-type", "application/json; charset=utf-8");
  response.end(Buffer.from(JSON.stringify(value)));
}

export function setHeaders(response: ServerResponse, headers: OutgoingHttpHeaders): void {
  for (const [name, value] of Object.entries(headers)) {
    if (value !== undefined) {
      response.setHeader(name, value);
    }
  }
}

export function requireMethod({ method }: IncomingMessage, allow: string): void {
  if (method !== allow) {
    throw new HttpError(405, `Use ${allow} at this path.`, { headers: { allow } });
  }
}

/** The query string with its question mark, or nothing. */
export function searchOf({ url = "" }: IncomingMessage): string {
  return /\?.*/.exec(url)?.[0] ?? "";
}

export function pathOf({ url = "" }: IncomingMessage): string {
  return url.split("?", 1)[0] ?? "";
}
