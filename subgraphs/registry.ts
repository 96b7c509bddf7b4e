import type { Component } from "#platform/runtime/host";

/** Each has a toolchain in cli/backends/. */
export type Language = "go" | "python";

export interface DomainEntry {
  name: string;
  /** From 0 to 19. It fixes the domain's two ports, so it never changes. */
  slot: number;
  /** Whether checkout needs the domain. */
  essential: boolean;
  /** The language of service/, unless it is TypeScript. Then `load` gives the subgraph alone. */
  backend?: Language;
  load(): Promise<{ default: Component }>;
}

export const domains: readonly DomainEntry[] = [
  optional("customers", 0, () => import("./customers/index.js")),
  essential("catalog", 1, () => import("./catalog/index.js")),
  essential("inventory", 2, () => import("./inventory/index.js")),
  essential("carts", 3, () => import("./carts/index.js")),
  essential("pricing", 4, () => import("./pricing/index.js")),
  essential("orders", 5, () => import("./orders/index.js")),
  essential("payments", 6, () => import("./payments/index.js")),
  essential("shipping", 7, () => import("./shipping/index.js")),
  optional("notifications", 8, () => import("./notifications/index.js")),
  optional("loyalty", 9, () => import("./loyalty/index.js")),
  backedBy("go", "reviews", 10, () => import("./reviews/index.js")),
  backedBy("python", "recommendations", 11, () => import("./recommendations/index.js")),
];

function essential(name: string, slot: number, load: DomainEntry["load"]): DomainEntry {
  return { name, slot, load, essential: true };
}

function optional(name: string, slot: number, load: DomainEntry["load"]): DomainEntry {
  return { name, slot, load, essential: false };
}

/** Such a domain is optional, since Node is all that a shop needs to sell. */
function backedBy(
  backend: Language,
  name: string,
  slot: number,
  load: DomainEntry["load"],
): DomainEntry {
  return { ...optional(name, slot, load), backend };
}
