import { lookup as systemLookup } from "node:dns";
import http, { type IncomingMessage } from "node:http";
import https from "node:https";
import type { LookupFunction } from "node:net";
import { reasonOf } from "#platform/telemetry/log";
import { excerptBytes, excerptOf } from "../excerpt.js";
import { isPlainlyPrivate, privateTargetMessage, publicOnly } from "./targets.js";

export interface WebhookRequest {
  url: string;
  headers: Record<string, string>;
  body: string;
}

export interface PostOptions {
  allowPrivate: boolean;
  /** For the whole exchange, from the lookup to the last byte read. */
  timeoutSeconds: number;
  stopping?: AbortSignal;
  lookup?: LookupFunction;
}

/** Stored in the delivery log. */
export interface Attempt {
  /** Milliseconds since the epoch. */
  at: number;
  durationMs: number;
  responseStatus?: number;
  responseBody?: string;
  error?: string;
}

/** Makes one request, follows no redirect, and never throws. */
export async function post(request: WebhookRequest, options: PostOptions): Promise<Attempt> {
  const { timeoutSeconds, stopping } = options;
  const at = Date.now();
  const exchange = new AbortController();
  const timeOut = () => exchange.abort(`No answer came within ${timeoutSeconds} s.`);
  const stop = () => exchange.abort("Stoa stopped before an answer came.");
  const timer = setTimeout(timeOut, timeoutSeconds * 1000);
  stopping?.addEventListener("abort", stop);
  try {
    stopping?.throwIfAborted();
    const response = await open(request, options, exchange.signal);
    const responseBody = await readStart(response);
    return { at, durationMs: Date.now() - at, responseStatus: response.statusCode, responseBody };
  } catch (error) {
    const reason = describeFailure(exchange.signal.reason ?? error);
    return { at, durationMs: Date.now() - at, error: excerptOf(reason) };
  } finally {
    clearTimeout(timer);
    stopping?.removeEventListener("abort", stop);
  }
}

function open(
  { url, headers, body }: WebhookRequest,
  { allowPrivate, lookup = systemLookup }: PostOptions,
  signal: AbortSignal,
): Promise<IncomingMessage> {
  const target = new URL(url);
  // A literal address is never looked up, and may have been saved while it was allowed.
  if (!allowPrivate && isPlainlyPrivate(target)) {
    throw new Error(privateTargetMessage);
  }
  return new Promise((resolve, reject) => {
    (target.protocol === "https:" ? https : http)
      .request(target, {
        method: "POST",
        headers,
        signal,
        // A shared agent could hand over a socket that was opened without the check.
        agent: false,
        lookup: allowPrivate ? lookup : publicOnly(lookup),
      })
      .on("response", resolve)
      .on("error", reject)
      .on("close", () => reject(new Error("The connection closed without an answer.")))
      .end(body);
  });
}

/** The status is the answer, so a body that breaks off or never ends is no failure. */
function readStart(response: IncomingMessage): Promise<string> {
  return new Promise((resolve) => {
    let start = Buffer.alloc(0);
    response.on("data", (chunk: Buffer) => {
      start = Buffer.concat([start, chunk]);
      if (start.length >= excerptBytes) {
        response.destroy();
      }
    });
    response.on("close", () => resolve(excerptOf(start)));
  });
}

/** When every address of a name fails, Node's error has no message of its own. */
function describeFailure(error: unknown): string {
  return error instanceof AggregateError ? error.errors.map(reasonOf).join("; ") : reasonOf(error);
}
