import { pipeline } from "node:stream/promises";
import { readSettings } from "#platform/config/settings";
import { createCaller } from "#platform/front-door/caller";
import { formatError } from "#platform/graphql/errors";
import { withCors } from "#platform/http/cors";
import { HttpError, requireMethod } from "#platform/http/messages";
import type { Route } from "#platform/http/server";
import { requestLimitOf } from "#platform/limits/request-limit";
import type { Call } from "#platform/rpc/call";
import { channelOf } from "#platform/rpc/channel-of";
import { createClient } from "#platform/rpc/client";
import type { Host } from "#platform/runtime/host";
import { CatalogService } from "#proto/catalog/v1/catalog_pb";
import { InventoryService } from "#proto/inventory/v1/inventory_pb";
import { gatewaySettings } from "../../settings.js";
import { callTimeoutMs, type Shop } from "../shop.js";
import { createImportRoute, type TransferRoute } from "./import-route.js";

const statuses = new Map<unknown, number>([
  ["UNAUTHENTICATED", 401],
  ["FORBIDDEN", 403],
  ["UNAVAILABLE", 503],
]);

/** The catalogue as a file, which GraphQL cannot stream. The services judge the caller's token. */
export function createTransferRoutes(host: Host): Record<string, Route> {
  const log = host.log.child({ component: "gateway" });
  const limitRequest = requestLimitOf(host);
  const largestBytes = readSettings(gatewaySettings, host.environment).STOA_MAX_UPLOAD_BYTES;

  function shopFor(call: Call): Shop {
    return {
      catalog: createClient(CatalogService, channelOf(host, "catalog")),
      inventory: createClient(InventoryService, channelOf(host, "inventory")),
      call: () => ({ ...call, deadline: Date.now() + callTimeoutMs }),
    };
  }

  function serve(route: TransferRoute): Route {
    return withCors("any", async (request, response) => {
      const { call } = createCaller({ host, request, cors: "any" });
      response.setHeader("cache-control", "no-store");
      try {
        await limitRequest(call);
        await route(request, response, shopFor(call));
      } catch (error) {
        if (error instanceof HttpError || response.destroyed) {
          throw error;
        }
        const { message, extensions } = formatError(error, { call, log });
        throw new HttpError(statuses.get(extensions?.code) ?? 500, message, { extensions });
      }
    });
  }

  return {
    "/catalog/import": serve(createImportRoute({ lifecycle: host.lifecycle, largestBytes, log })),
    "/catalog/export": serve(exportRoute),
  };
}

/** A failure after the header breaks the connection, so that half a file cannot pass for whole. */
const exportRoute: TransferRoute = async (request, response, shop) => {
  requireMethod(request, "GET");
  const { exportCatalog } = await import("../export-catalog.js");
  const pages = exportCatalog(shop)[Symbol.asyncIterator]();
  const header = await pages.next();
  response.writeHead(200, {
    "content-type": "text/csv; charset=utf-8",
    "content-disposition": 'attachment; filename="catalogue.csv"',
  });
  response.write(header.value);
  await pipeline({ [Symbol.asyncIterator]: () => pages }, response);
};
