import type { Route } from "./server.js";

/** Sets headers that suit data and pages alike. A route may replace any of them. */
export function withSecurityHeaders(route: Route, options: { isProduction: boolean }): Route {
  return (request, response) => {
    response.setHeader("x-content-type-options", "nosniff");
    response.setHeader("x-frame-options", "DENY");
    response.setHeader("referrer-policy", "strict-origin-when-cross-origin");
    if (options.isProduction) {
      response.setHeader("strict-transport-security", "max-age=31536000");
    }
    return route(request, response);
  };
}
