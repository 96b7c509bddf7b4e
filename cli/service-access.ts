import type { DescService } from "@bufbuild/protobuf";
import { type Environment, readSettings } from "#platform/config/settings";
import type { Call } from "#platform/rpc/call";
import { newCall } from "#platform/rpc/call";
import { type Channel, domainOf } from "#platform/rpc/channel";
import { type Client, createClient } from "#platform/rpc/client";
import { unavailable } from "#platform/rpc/refusal";
import { createRemoteChannel } from "#platform/rpc/remote-channel";
import { diallingOf } from "#platform/rpc/transport";
import { createHost } from "#platform/runtime/host";
import { components } from "./components.js";
import { fetchStatus } from "./control/client.js";
import { findLauncher } from "./data/lock.js";
import { signStaffToken } from "./staff-token.js";
import { launcherSettings } from "./supervisor/settings.js";

const callTimeoutMs = 30_000;

/** A shop's services, as its operator reaches them. */
export interface ServiceAccess {
  client<Service extends DescService>(service: Service): Client<Service>;
  /** Gives the credentials and the deadline for one RPC. */
  call(): Call;
  /** Whether the shop is configured to run without this domain. */
  skips(domain: string): boolean;
  dispose(): void;
}

interface Addresses {
  urlOf(domain: string): string | undefined;
  skips(domain: string): boolean;
}

/**
 * Reaches the shop that `stoa up` runs on the data directory. Without one, and with a signing key
 * in the environment, it finds the services as `stoa run` does.
 */
export async function reachServices(options: {
  dataDir: string;
  environment: Environment;
}): Promise<ServiceAccess> {
  const { dataDir, environment } = options;
  const isElsewhere = environment.STOA_SIGNING_KEY && !findLauncher(dataDir);
  const { urlOf, skips } = isElsewhere ? givenAddresses(environment) : await launched(dataDir);
  const token = await signStaffToken({ dataDir, environment, lifeSeconds: 86_400 });
  const channels = new Map<string, ReturnType<typeof createRemoteChannel>>();

  function channelTo(domain: string): Channel {
    const url = urlOf(domain);
    if (!url) {
      throw unavailable(domain);
    }
    const channel =
      channels.get(domain) ??
      createRemoteChannel({ domain, url, ...diallingOf(domain, environment) });
    channels.set(domain, channel);
    return channel;
  }

  return {
    skips,
    client: (service) => createClient(service, channelTo(domainOf(service))),
    call: () => newCall({ token, deadline: Date.now() + callTimeoutMs }),
    dispose() {
      for (const channel of channels.values()) {
        channel.dispose();
      }
    },
  };
}

async function launched(dataDir: string): Promise<Addresses> {
  const status = await fetchStatus(dataDir);
  const find = (domain: string) => status.components.find(({ name }) => name === domain);
  return {
    urlOf: (domain) => find(domain)?.rpcUrl ?? undefined,
    skips: (domain) => find(domain)?.state === "skipped",
  };
}

function givenAddresses(environment: Environment): Addresses {
  const { STOA_SKIP } = readSettings(launcherSettings.pick({ STOA_SKIP: true }), environment);
  const ports = new Map(components.map(({ name, ports }) => [name, ports]));
  const host = createHost({ running: [], ports, environment, onDispose() {} });
  return {
    urlOf: (domain) => host.urlOf(domain, "rpc"),
    skips: (domain) => STOA_SKIP.includes(domain),
  };
}
