import { ConnectError } from "@connectrpc/connect";
import { SetupError } from "#platform/config/setup-error";
import { newCall } from "#platform/rpc/call";
import { createClient } from "#platform/rpc/client";
import { createRemoteChannel } from "#platform/rpc/remote-channel";
import { diallingOf } from "#platform/rpc/transport";
import { CatalogService } from "#proto/catalog/v1/catalog_pb";
import { InventoryService } from "#proto/inventory/v1/inventory_pb";
import { callTimeoutMs, type Shop } from "../../gateway/transfer/shop.js";
import { fetchStatus } from "../control/client.js";
import type { ShopStatus } from "../control/protocol.js";
import { signStaffToken } from "../staff-token.js";

/** Reaches the shop that `stoa up` runs on a data directory, as its operator. */
export async function connectToShop(dataDir: string): Promise<Shop & { dispose(): void }> {
  const status = await fetchStatus(dataDir);
  const token = await signStaffToken({ dataDir, environment: process.env, lifeSeconds: 86_400 });
  const catalog = channelTo("catalog", status);
  const inventory = channelTo("inventory", status);
  return {
    catalog: createClient(CatalogService, catalog),
    inventory: createClient(InventoryService, inventory),
    call: () => newCall({ token, deadline: Date.now() + callTimeoutMs }),
    dispose() {
      catalog.dispose();
      inventory.dispose();
    },
  };
}

/** A failed call becomes one line, with what to do about it. Any other error stays as it is. */
export function explainFailure(error: unknown, advice: string): unknown {
  return error instanceof ConnectError ? new SetupError(`${error.rawMessage} ${advice}`) : error;
}

function channelTo(domain: string, { components }: ShopStatus) {
  const { state = "skipped", rpcUrl } = components.find(({ name }) => name === domain) ?? {};
  if (state !== "up" || !rpcUrl) {
    throw new SetupError(`${domain} is ${state}. Try again once \`stoa status\` shows it up.`);
  }
  return createRemoteChannel({ domain, url: rpcUrl, ...diallingOf(domain, process.env) });
}
