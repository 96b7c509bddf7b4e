import type { GatewayClient } from "#platform/graphql/gateway-client";
import { withCors } from "#platform/http/cors";
import type { Route } from "#platform/http/server";
import type { Host } from "#platform/runtime/host";
import { createGraphqlRoute } from "./graphql-route.js";
import { createSessionRoute } from "./session-route.js";
import { createStaffSessions, ownOriginOnly } from "./staff-sessions.js";
import { createTransferRoutes } from "./transfer-routes.js";

/** What the staff console's pages call, by path. */
export async function createConsoleRoutes(options: {
  host: Host;
  gateway: GatewayClient;
}): Promise<Record<string, Route>> {
  const { host, gateway } = options;
  const sessions = createStaffSessions({ host, gateway });
  const routes = {
    "/console/session": createSessionRoute({ host, gateway, sessions }),
    "/console/graphql": await createGraphqlRoute({ host, sessions }),
    ...createTransferRoutes({ host, sessions }),
  };
  return Object.fromEntries(
    Object.entries(routes).map(([path, route]) => [path, withCors(ownOriginOnly, route)]),
  );
}
