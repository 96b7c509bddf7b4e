import { connect, createServer, type Socket } from "node:net";
import type { DescService } from "@bufbuild/protobuf";
import { safetyOfMethod } from "#platform/resilience/safety";
import { domainOf } from "#platform/rpc/channel";
import type { Dispose } from "#platform/runtime/dispose";
import { listen } from "#platform/runtime/listen";
import { InventoryService } from "#proto/inventory/v1/inventory_pb";
import { PaymentsService } from "#proto/payments/v1/payments_pb";
import { PricingService } from "#proto/pricing/v1/pricing_pb";
import { findComponent } from "../../../cli/components.js";

const services: DescService[] = [InventoryService, PaymentsService, PricingService];
const host = "127.0.0.1";

/** More than one, so that a retry's answer is lost too and the saga has to come back. */
const answersPerCut = 3;

export interface Relays {
  /** Sends the calls between the shop's services through the relays. */
  environment: Record<string, string>;
  /** How many successful answers were lost, by method. */
  lost: Map<string, number>;
  /** Loses the next few successful answers of each method that writes. */
  cutNext(onCut: () => void): void;
  mend(): void;
}

/** Stands for the network in front of the services that hold stock, money and discount uses. */
export async function startRelays(
  shopPort: number,
  onDispose: (dispose: Dispose) => void,
): Promise<Relays> {
  const lost = new Map<string, number>();
  let cut: { lostBefore: Map<string, number>; listeners: (() => void)[] } | undefined;

  function loses(method: string): boolean {
    const count = lost.get(method) ?? 0;
    if (!cut || count >= (cut.lostBefore.get(method) ?? 0) + answersPerCut) {
      return false;
    }
    lost.set(method, count + 1);
    cut.listeners.shift()?.();
    return true;
  }

  const detours = new URLSearchParams();
  for (const service of services) {
    const domain = domainOf(service);
    const port = shopPort + (findComponent(domain).ports.rpc ?? 0);
    detours.set(domain, await startRelay({ service, port, loses }, onDispose));
  }
  const detour = new URL("detour.js", import.meta.url);
  return {
    environment: { CHAOS_DETOURS: String(detours), NODE_OPTIONS: `--import=${detour}` },
    lost,
    cutNext(onCut) {
      cut = { lostBefore: new Map(lost), listeners: [...(cut?.listeners ?? []), onCut] };
    },
    mend() {
      cut = undefined;
    },
  };
}

interface Route {
  service: DescService;
  port: number;
  loses(method: string): boolean;
}

async function startRelay(route: Route, onDispose: (dispose: Dispose) => void): Promise<string> {
  const callers = new Set<Socket>();
  const server = createServer({ noDelay: true }, (caller) => {
    callers.add(caller.on("close", () => callers.delete(caller)));
    relay(caller, route);
  });
  await listen(server, { host, port: 0 });
  onDispose(async () => {
    server.close();
    for (const caller of callers) {
      caller.destroy();
    }
  });
  const address = server.address();
  return `http://${host}:${typeof address === "object" ? address?.port : address}`;
}

/** HTTP/1.1 has one call on a connection at a time, and each message begins a new chunk. */
function relay(caller: Socket, { service, port, loses }: Route): void {
  const callee = connect({ host, port, noDelay: true });
  const writes = service.methods.filter((method) => safetyOfMethod(method) !== "read");
  let write: string | undefined;
  caller.on("data", (chunk) => {
    const [, called] = /^POST \/\S+\/(\w+) /.exec(chunk.toString("latin1", 0, 200)) ?? [];
    write ??= writes.find(({ name }) => name === called)?.name;
    callee.write(chunk);
  });
  callee.on("data", (chunk) => {
    const isSuccess = chunk.toString("latin1", 0, 12) === "HTTP/1.1 200";
    if (write && isSuccess && loses(write)) {
      caller.destroy();
    } else {
      caller.write(chunk);
    }
    write = undefined;
  });
  caller.on("error", () => {}).on("close", () => callee.destroy());
  callee.on("error", () => {}).on("close", () => caller.end());
}
