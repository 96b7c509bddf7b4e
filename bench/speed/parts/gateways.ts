import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { switchProcess } from "../../../cli/control/client.js";
import { type Figures, sides } from "../figures.js";
import { installPeers } from "../install-peers.js";
import { openEndpoint } from "../load/endpoint.js";
import { measure, warmUp } from "../load/measure.js";
import { builtFile, checkoutRoot } from "../programs.js";
import type { OnDispose, Run } from "../run.js";
import { startPeer } from "../start-peer.js";
import { listingWork } from "../stoa/browse.js";
import { type OpenShop, openShop } from "../stoa/open-shop.js";

/** Three gateways take turns on one port, over the same running subgraphs. */
export async function measureGateways(run: Run, onDispose: OnDispose): Promise<Figures> {
  const peers = await installPeers(run);
  const shop = await openShop(run, { name: sides.split, isSplit: true }, onDispose);
  // Otherwise the gateway that goes first would warm the subgraphs for the others.
  await warmUp(run, shop.works.listing);
  const rates = [await measure(run, shop, "listing", shop.works.listing)];
  await switchProcess({ dataDir: shop.dataDir, action: "stop", name: "gateway" });
  const supergraph = writeSupergraph(run, shop);
  const port = String(run.port);
  const hive = join(peers, "node_modules/@graphql-hive/gateway/dist/bin.js");
  const programs = {
    [sides.apollo]: [fileURLToPath(builtFile("gateways/apollo.js")), supergraph, port],
    [sides.hive]: [hive, "supergraph", supergraph, "--hive-router-runtime"].concat([
      "--host",
      "127.0.0.1",
      "--port",
      port,
    ]),
  };
  for (const [name, args] of Object.entries(programs)) {
    rates.push(await measurePeer(run, { shop, name, args }, onDispose));
  }
  return { rates };
}

async function measurePeer(
  run: Run,
  { shop, name, args }: { shop: OpenShop; name: string; args: string[] },
  onDispose: OnDispose,
) {
  const peer = await startPeer(run, { name, args, readyText: "Listening on" }, onDispose);
  // Hive Gateway only warns when it cannot load the Rust planner.
  if (readFileSync(peer.logFile, "utf8").includes("Falling back")) {
    throw new Error(`Expected ${name} to use its router runtime, but it could not load it.`);
  }
  const processes = new Map(shop.processes).set(peer.pid, "Gateway");
  processes.delete(shop.gatewayPid);
  const work = listingWork(openEndpoint(shop.urlOf("gateway"), onDispose), shop);
  const rate = await measure(run, { name, processes }, "listing", work);
  await peer.stop();
  return rate;
}

/** The subgraphs' addresses are all that differs from the committed file. */
function writeSupergraph(run: Run, shop: OpenShop): string {
  const urls = new Map(shop.components.map(({ name, url }) => [name, url]));
  const sdl = readFileSync(new URL("gateway/supergraph.graphql", checkoutRoot), "utf8").replace(
    /@join__graph\(name: "([^"]+)", url: "[^"]*"\)/g,
    (_directive, name) => `@join__graph(name: "${name}", url: "${urls.get(name) ?? ""}")`,
  );
  const file = join(run.directory, "supergraph.graphql");
  writeFileSync(file, sdl);
  return file;
}
