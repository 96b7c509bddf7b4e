import type { IncomingMessage, ServerResponse } from "node:http";
import { PassThrough } from "node:stream";
import { pipeline } from "node:stream/promises";
import { Agent, request as sendRequest } from "undici";
import { findGraphAddresses, isReadyAt } from "#platform/discovery/graph-addresses";
import { createCaller } from "#platform/front-door/caller";
import { HttpError, requireMethod, searchOf, setHeaders } from "#platform/http/messages";
import type { Route } from "#platform/http/server";
import { requestLimitOf } from "#platform/limits/request-limit";
import { whenCallerGoes } from "#platform/resilience/deadline";
import { type Call, headersOf } from "#platform/rpc/call";
import type { Host } from "#platform/runtime/host";
import type { Sessions } from "../session/sessions.js";
import { notSignedIn, ownOriginOnly, staffOf } from "./staff-sessions.js";

const fileType = "application/octet-stream";
const longestProbeMs = 5000;
const headersPassedBack = ["content-type", "content-disposition", "x-accel-buffering"];

/** Streams catalogue files between the browser and the gateway, and keeps none of them. */
export function createTransferRoutes(options: {
  host: Host;
  sessions: Sessions;
}): Record<string, Route> {
  const { host, sessions } = options;
  const limitRequest = requestLimitOf(host);
  const dispatcher = new Agent();
  host.onDispose(() => dispatcher.destroy());

  async function staffCall(request: IncomingMessage, response: ServerResponse): Promise<Call> {
    const caller = createCaller({ host, request, cors: ownOriginOnly });
    await limitRequest(caller.call);
    const session = await sessions.open(caller);
    await sessions.save(session, response);
    if (!staffOf(session)) {
      throw notSignedIn();
    }
    if (session.isLapsed) {
      throw unavailable("The session cannot be renewed just now.");
    }
    return session.call();
  }

  async function passOn(path: string, request: IncomingMessage, response: ServerResponse) {
    response.setHeader("cache-control", "no-store");
    const signal = whenCallerGoes(response);
    const call = await staffCall(request, response);
    const url = new URL(path + searchOf(request), await findReadyGateway(host));
    // The gateway may refuse a file halfway. That must not destroy the browser's own connection.
    const body = request.method === "POST" ? request.pipe(new PassThrough()) : undefined;
    try {
      const answer = await sendRequest(url, {
        dispatcher,
        signal,
        method: body ? "POST" : "GET",
        headers: {
          ...headersOf(call),
          "content-length": body && request.headers["content-length"],
        },
        body,
      }).catch(() => Promise.reject(unavailable("gateway is unavailable.")));
      response.statusCode = answer.statusCode;
      setHeaders(
        response,
        Object.fromEntries(headersPassedBack.map((name) => [name, answer.headers[name]])),
      );
      await pipeline(answer.body, response);
    } finally {
      request.unpipe().resume();
    }
  }

  return {
    async "/console/catalog/import"(request, response) {
      requireMethod(request, "POST");
      // As with JSON, a form on another site cannot send this type.
      if (request.headers["content-type"] !== fileType) {
        throw new HttpError(415, `Send the header Content-Type: ${fileType}.`);
      }
      await passOn("catalog/import", request, response);
    },
    async "/console/catalog/export"(request, response) {
      requireMethod(request, "GET");
      await passOn("catalog/export", request, response);
    },
  };
}

/** A body cannot be sent twice, so the instance is chosen beforehand. */
async function findReadyGateway(host: Host): Promise<string> {
  const addresses = await findGraphAddresses(host, "gateway");
  const probes = addresses.map(async (address) =>
    (await isReadyAt(address, longestProbeMs)) ? address : Promise.reject(),
  );
  return Promise.any(probes).catch(() => Promise.reject(unavailable("gateway is unavailable.")));
}

function unavailable(message: string): HttpError {
  return new HttpError(503, message, { code: "UNAVAILABLE" });
}
