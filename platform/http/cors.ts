import type { IncomingMessage } from "node:http";
import { HttpError } from "./messages.js";
import type { Route } from "./server.js";

/**
 * `"any"` is for bearer tokens, where a page gains nothing from where it is. An allow-list is for
 * cookies: only the server's own origin and those listed may send requests, with credentials.
 */
export type CorsPolicy = "any" | { origins: readonly string[] };

export const hostedSandboxOrigin = "https://studio.apollographql.com";

/** Whether a request may act with the cookies that came with it. Only browsers name an origin. */
export function isOriginAllowed(policy: CorsPolicy, { headers }: IncomingMessage): boolean {
  if (policy === "any") {
    return true;
  }
  const { origin, host, "sec-fetch-site": site } = headers;
  if (origin === undefined) {
    // A link, image or script on another site sends cookies, but no Origin.
    return site !== "cross-site" && site !== "same-site";
  }
  const isOwn = site === "same-origin" || (URL.canParse(origin) && new URL(origin).host === host);
  return isOwn || policy.origins.includes(origin);
}

/** Answers preflights, and refuses what the policy does not allow before `route` sees it. */
export function withCors(policy: CorsPolicy, route: Route): Route {
  return async (request, response) => {
    const { origin } = request.headers;
    if (!isOriginAllowed(policy, request)) {
      throw new HttpError(403, "Requests from this origin are not allowed.", { code: "FORBIDDEN" });
    }
    if (policy === "any") {
      response.setHeader("access-control-allow-origin", "*");
    } else {
      response.appendHeader("vary", "origin");
      if (origin) {
        response.setHeader("access-control-allow-origin", origin);
        response.setHeader("access-control-allow-credentials", "true");
      }
    }
    response.setHeader("access-control-expose-headers", "x-request-id, retry-after, etag");
    if (request.method !== "OPTIONS") {
      return route(request, response);
    }
    // A public page reaches a shop on a private network only if it is trusted by name.
    if (policy !== "any" || origin === hostedSandboxOrigin) {
      response.setHeader("access-control-allow-private-network", "true");
    }
    response.appendHeader("vary", "origin, access-control-request-headers");
    response.writeHead(204, {
      "access-control-allow-methods": "GET, POST",
      "access-control-allow-headers":
        request.headers["access-control-request-headers"] ?? "authorization, content-type",
      "access-control-max-age": "7200",
    });
    response.end();
  };
}
