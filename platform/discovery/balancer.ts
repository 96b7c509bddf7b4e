import { setTimeout as pause } from "node:timers/promises";
import { unavailable } from "../rpc/refusal.js";
import type { Dispose } from "../runtime/dispose.js";
import { type Instance, type InstanceOptions, watchInstances } from "./instances.js";
import { wasUnsent } from "./unsent.js";

const moveDelayMs = 100;

export interface Balancer<Connection> {
  /** Takes the next instance in turn, and another for as long as the request goes unsent. */
  send<Reply>(request: (connection: Connection) => Promise<Reply>): Promise<Reply>;
  /** Opens a stream, and again elsewhere when it is lost. Throws once no instance will have it. */
  follow<Item>(
    open: (connection: Connection) => AsyncIterable<Item>,
    canMove: (error: unknown) => boolean,
  ): AsyncIterable<Item>;
  dispose: Dispose;
}

export function createBalancer<Connection extends { dispose(): unknown }>(
  options: InstanceOptions<Connection>,
): Balancer<Connection> {
  const instances = watchInstances(options);
  let turn = 0;

  /** A probe may be out of date, so the unhealthy are tried too, once the others have been. */
  async function take(tried: Set<Instance<Connection>>) {
    const untried = (await instances.list()).filter((instance) => !tried.has(instance));
    const healthy = untried.filter(({ isHealthy }) => isHealthy);
    const usable = healthy.length > 0 ? healthy : untried;
    const priority = Math.min(...usable.map(({ target }) => target.priority));
    const best = usable.filter(({ target }) => target.priority === priority);
    turn += 1;
    const instance = best[turn % best.length];
    if (instance) {
      tried.add(instance);
      instance.users += 1;
    }
    return instance;
  }

  return {
    dispose: instances.dispose,
    async send(request) {
      const tried = new Set<Instance<Connection>>();
      let failure: unknown;
      for (let instance = await take(tried); instance; instance = await take(tried)) {
        try {
          return await request(instance.connection);
        } catch (error) {
          if (!wasUnsent(error)) {
            throw error;
          }
          failure = error;
          instances.setHealth(instance, false);
        } finally {
          instance.users -= 1;
        }
      }
      throw failure ?? unavailable(options.component);
    },
    async *follow(open, canMove) {
      const tried = new Set<Instance<Connection>>();
      let failure: unknown;
      for (let instance = await take(tried); instance; instance = await take(tried)) {
        try {
          for await (const item of open(instance.connection)) {
            tried.clear();
            yield item;
          }
          return;
        } catch (error) {
          if (!canMove(error)) {
            throw error;
          }
          failure = error;
        } finally {
          instance.users -= 1;
        }
        await pause(moveDelayMs);
      }
      throw failure ?? unavailable(options.component);
    },
  };
}
