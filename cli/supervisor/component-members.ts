import { componentSetting, type Environment } from "#platform/config/settings";
import { isPlainUrl } from "#platform/discovery/sources";
import { localRpcUrl, localUrl } from "#platform/runtime/host";
import { withBackend } from "../backends/member.js";
import { type ComponentEntry, components } from "../components.js";
import { startComponentProcess } from "./component-process.js";
import type { Launch, Member } from "./member.js";
import { findReachable } from "./ports.js";
import { environmentFor } from "./settings.js";

export type Layout = "compact" | "split";

export function componentMembers(launch: Launch, layout: Layout): Member[] {
  const running = components.filter(({ name }) => !launch.settings.STOA_SKIP.includes(name));
  const members =
    layout === "split"
      ? running.flatMap((entry) => inOneProcess(launch, titleOf(entry), [entry]))
      : inOneProcess(launch, "the components", running);
  return components.map((entry) => {
    const member = members.find(({ name }) => name === entry.name);
    if (!member) {
      return skippedMember(entry);
    }
    if (entry.backend) {
      return withBackend(member, entry.backend, launch);
    }
    const givenUrl = launch.settings.givenRpcUrls.get(entry.name);
    return givenUrl ? withServiceAt(givenUrl, member) : member;
  });
}

/** The shop may need this service to sell, so its subgraph is up only while it is there. */
function withServiceAt(addresses: string, subgraph: Member): Member {
  return {
    ...subgraph,
    async status() {
      const own = await subgraph.status();
      const rpcUrl = await findReachable(addresses, process.env);
      const state = own.state === "up" && !rpcUrl ? "down" : own.state;
      const whenDown = isPlainUrl(addresses) ? addresses : null;
      return { ...own, state, rpcUrl: rpcUrl ?? whenDown, language: null };
    },
  };
}

function titleOf({ name, backend }: ComponentEntry): string {
  return backend ? `the subgraph of ${name}` : name;
}

function inOneProcess(launch: Launch, title: string, entries: readonly ComponentEntry[]): Member[] {
  const { STOA_HOST, STOA_PORT, givenRpcUrls, tls } = launch.settings;
  const addressAt = (offset: number) => ({ host: STOA_HOST, port: STOA_PORT + offset });
  const rpcUrlOf = ({ ports }: ComponentEntry) =>
    ports.rpc === undefined ? null : localRpcUrl(addressAt(ports.rpc), tls.serving !== undefined);
  const names = entries.map(({ name }) => name);
  // The launcher runs the backends, and `stoa run` starts none whose address it is given.
  const backendUrls = entries
    .filter(({ name, backend }) => backend && !givenRpcUrls.has(name))
    .map((entry) => [componentSetting(entry.name, "RPC_URL"), rpcUrlOf(entry)]);
  let environment: Environment = {};
  const unit = launch.supervise(title, () => startComponentProcess(names, environment));

  return entries.map((entry) => {
    const { name, essential, ports } = entry;
    return {
      name,
      essential,
      addresses: (givenRpcUrls.has(name) ? [ports.graph] : Object.values(ports)).map(addressAt),
      unit: entries.length === 1 ? unit : { refusal: sharesProcess(name) },
      async boot(shared) {
        environment = { ...environmentFor(names, shared), ...Object.fromEntries(backendUrls) };
        await unit.start();
        return {};
      },
      status: async () => ({
        ...unit.inspect(),
        url: localUrl(addressAt(ports.graph), "graph"),
        rpcUrl: rpcUrlOf(entry),
        language: "typescript",
      }),
    };
  });
}

function skippedMember({ name, backend }: ComponentEntry): Member {
  const language = backend ?? "typescript";
  return {
    name,
    essential: false,
    addresses: [],
    unit: { refusal: `STOA_SKIP names ${name}, so this shop does not run it.` },
    boot: async () => ({}),
    status: async () => ({ state: "skipped", pid: null, url: null, rpcUrl: null, language }),
  };
}

function sharesProcess(name: string): string {
  return `${name} shares a process with the other components. Run \`stoa up --split\` to part them.`;
}
