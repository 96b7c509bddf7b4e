import type { Environment } from "#platform/config/settings";
import { localUrl } from "#platform/runtime/host";
import { type ComponentEntry, components } from "../components.js";
import { startComponentProcess } from "./component-process.js";
import type { Launch, Member } from "./member.js";
import { environmentFor } from "./settings.js";

export type Layout = "compact" | "split";

export function componentMembers(launch: Launch, layout: Layout): Member[] {
  return layout === "split"
    ? components.flatMap((entry) => inOneProcess(launch, entry.name, [entry]))
    : inOneProcess(launch, "the components", components);
}

function inOneProcess(launch: Launch, title: string, entries: readonly ComponentEntry[]): Member[] {
  const { STOA_HOST, STOA_PORT } = launch.settings;
  const addressAt = (offset: number) => ({ host: STOA_HOST, port: STOA_PORT + offset });
  const names = entries.map(({ name }) => name);
  let environment: Environment = {};
  const unit = launch.supervise(title, () => startComponentProcess(names, environment));

  return entries.map(({ name, essential, ports }) => ({
    name,
    essential,
    addresses: Object.values(ports).map(addressAt),
    unit: entries.length === 1 ? unit : { refusal: sharesProcess(name) },
    async boot(shared) {
      environment = environmentFor(names, shared);
      await unit.start();
      return {};
    },
    status: async () => ({
      ...unit.inspect(),
      url: localUrl(addressAt(ports.graph), "graph"),
      rpcUrl: ports.rpc === undefined ? null : localUrl(addressAt(ports.rpc), "rpc"),
      language: "typescript",
    }),
  }));
}

function sharesProcess(name: string): string {
  return `${name} shares a process with the other components. Run \`stoa up --split\` to part them.`;
}
