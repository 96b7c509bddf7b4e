import type { Component } from "#platform/runtime/host";

export interface DomainEntry {
  name: string;
  /** From 0 to 19. It fixes the domain's two ports, so it never changes. */
  slot: number;
  /** Whether checkout needs the domain. */
  essential: boolean;
  load(): Promise<{ default: Component }>;
}

export const domains: readonly DomainEntry[] = [domain("inventory", { slot: 2, essential: true })];

function domain(name: string, entry: Pick<DomainEntry, "slot" | "essential">): DomainEntry {
  return { name, ...entry, load: () => import(`./${name}/index.js`) };
}
