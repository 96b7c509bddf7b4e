import { fetchStatus } from "../control/client.js";
import type { ShopStatus } from "../control/protocol.js";
import { formatTable } from "../table.js";

export async function status({ dataDir, json }: { dataDir: string; json?: boolean }) {
  const shop = await fetchStatus(dataDir).catch((error) => {
    if (json) {
      console.log(asJson({ ready: false, components: [] }));
    }
    throw error;
  });
  console.log(json ? asJson(shop) : asText(shop));
}

function asJson(shop: ShopStatus): string {
  return JSON.stringify(shop, null, 2);
}

function asText({ ready, components }: ShopStatus): string {
  const rows = components.map(({ name, state, pid, url, rpcUrl }) =>
    [name, state, pid, url, rpcUrl].map((cell) => String(cell ?? "-")),
  );
  return [
    ...formatTable([["NAME", "STATE", "PID", "GRAPHQL", "RPC"], ...rows]),
    "",
    ready ? "The shop is ready." : "The shop is not ready.",
  ].join("\n");
}
