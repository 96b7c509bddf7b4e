import type { Route } from "#platform/http/server";

/** The gateway takes bearer tokens and no cookies, so a page gains nothing from where it is. */
export function allowAnyOrigin(route: Route): Route {
  return async (request, response) => {
    response.setHeader("access-control-allow-origin", "*");
    response.setHeader("access-control-expose-headers", "x-request-id");
    if (request.method !== "OPTIONS") {
      return route(request, response);
    }
    response.writeHead(204, {
      "access-control-allow-methods": "GET, POST",
      // The wildcard does not cover Authorization.
      "access-control-allow-headers": "*, authorization",
      "access-control-max-age": "7200",
    });
    response.end();
  };
}
