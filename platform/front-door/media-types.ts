import type { IncomingMessage } from "node:http";
import Negotiator from "negotiator";
import { HttpError } from "../http/messages.js";
import { eventStream, multipart, type StreamFormat } from "./stream-formats.js";

export const json = "application/json; charset=utf-8";
export const graphqlJson = "application/graphql-response+json; charset=utf-8";
export const html = "text/html; charset=utf-8";

/** The best of the offered types for a request. A tie goes to the first. */
export function preferredType(request: IncomingMessage, offered: string[]): string | undefined {
  const { accept } = request.headers;
  return !accept || accept === "*/*" ? offered[0] : new Negotiator(request).mediaType(offered);
}

/** A client that accepts anything, as curl does, gets server-sent events. */
export function subscriptionFormat(request: IncomingMessage): StreamFormat {
  if (request.headers.accept?.split(",").some(isMultipartRange)) {
    return multipart;
  }
  if (preferredType(request, [eventStream.contentType])) {
    return eventStream;
  }
  throw new HttpError(
    406,
    "To subscribe, accept text/event-stream or multipart/mixed;subscriptionSpec=1.0, " +
      "or open a WebSocket to this address with graphql-ws.",
  );
}

/** Not negotiated like the others, because a client's `boundary` does not bind the server. */
function isMultipartRange(range: string): boolean {
  const [type, ...parameters] = range.toLowerCase().replace(/[\s"]/g, "").split(";");
  const isRefused = parameters.some((parameter) => /^q=0(\.0*)?$/.test(parameter));
  return type === "multipart/mixed" && parameters.includes("subscriptionspec=1.0") && !isRefused;
}
