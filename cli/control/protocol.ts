import { z } from "zod";

const componentStatus = z.object({
  name: z.string(),
  state: z.enum(["starting", "up", "down", "stopped", "skipped"]),
  pid: z.int().nullable(),
  /** The GraphQL endpoint. */
  url: z.string().nullable(),
  /** The base of the Connect service. */
  rpcUrl: z.string().nullable(),
  language: z.string().nullable(),
});

export const shopStatus = z.object({ ready: z.boolean(), components: z.array(componentStatus) });

export type ShopStatus = z.output<typeof shopStatus>;
export type ComponentStatus = z.output<typeof componentStatus>;
export type State = ComponentStatus["state"];
export type Action = "start" | "stop";

/** What the other commands may ask of a running launcher. */
export interface Control {
  status(): Promise<ShopStatus>;
  /** Returns once the process is up, or gone. */
  switchProcess(action: Action, name: string): Promise<void>;
}
