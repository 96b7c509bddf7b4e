import { setTimeout as pause } from "node:timers/promises";
import { isNews } from "../resilience/guard.js";
import type { Safety } from "../resilience/safety.js";
import type { Call } from "../rpc/call.js";
import { unavailable } from "../rpc/refusal.js";
import type { Dispose } from "../runtime/dispose.js";
import { type Instance, type InstanceOptions, noteAnswer, watchInstances } from "./instances.js";
import { wasUnsent } from "./unsent.js";

const moveDelayMs = 100;

/**
 * An instance with this many more calls open than another misses its turn. So a frozen one holds
 * few slots of the bulkhead, and no more reads than the retry budget can send again.
 */
const longestLead = 8;

export interface Balancer<Connection> {
  /** Takes the next instance in turn, and another for as long as the request goes unsent. */
  send<Reply>(
    request: (connection: Connection) => Promise<Reply>,
    call: Call,
    safety: Safety,
  ): Promise<Reply>;
  /** Opens a stream, and again elsewhere when it is lost. Throws once no instance will have it. */
  follow<Item>(
    open: (connection: Connection) => AsyncIterable<Item>,
    canMove: (error: unknown) => boolean,
  ): AsyncIterable<Item>;
  areAllBreakersOpen(): boolean;
  dispose: Dispose;
}

export function createBalancer<Connection extends { dispose(): unknown }>(
  options: InstanceOptions<Connection>,
): Balancer<Connection> {
  const instances = watchInstances(options);
  let turn = 0;

  /** A probe may be out of date, so the unhealthy are tried too, once the others have been. */
  async function take(tried: Set<Instance<Connection>>, use: "calls" | "streams") {
    const untried = (await instances.list()).filter((it) => !tried.has(it) && admitsCalls(it));
    const healthy = untried.filter(({ isHealthy }) => isHealthy);
    const usable = healthy.length > 0 ? healthy : untried;
    const priority = Math.min(...usable.map(({ target }) => target.priority));
    const best = usable.filter(({ target }) => target.priority === priority);
    const fewestCalls = Math.min(...best.map(({ calls }) => calls));
    const keepingUp = best.filter(({ calls }) => calls < fewestCalls + longestLead);
    turn += 1;
    const instance = keepingUp[turn % keepingUp.length];
    if (instance) {
      tried.add(instance);
      instance[use] += 1;
    }
    return instance;
  }

  return {
    dispose: instances.dispose,
    areAllBreakersOpen: instances.areAllBreakersOpen,
    async send(request, { signal }, safety) {
      const tried = new Set<Instance<Connection>>();
      const next = () => take(tried, "calls");
      let failure: unknown;
      for (let instance = await next(); instance; instance = await next()) {
        const { forCalls } = instance;
        const startedAt = Date.now();
        let hasNews = true;
        try {
          return await request(forCalls);
        } catch (error) {
          hasNews = !signal?.aborted && instance.forCalls === forCalls && isNews(error);
          if (!wasUnsent(error)) {
            throw error;
          }
          failure = error;
          instances.setHealth(instance, false);
        } finally {
          const isSlow = Date.now() - startedAt >= options.policy.slowMs;
          instance.breaker.record({ safety, hasNews, isSlow });
          if (hasNews) {
            noteAnswer(instance);
          }
          instance.calls -= 1;
        }
      }
      throw failure ?? unavailable(options.component);
    },
    async *follow(open, canMove) {
      const tried = new Set<Instance<Connection>>();
      const next = () => take(tried, "streams");
      let failure: unknown;
      for (let instance = await next(); instance; instance = await next()) {
        try {
          for await (const item of open(instance.forStreams)) {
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
          instance.streams -= 1;
        }
        await pause(moveDelayMs);
      }
      throw failure ?? unavailable(options.component);
    },
  };
}

/** A slow instance gets one trial call at a time. A silent one gets only probes. */
function admitsCalls({ breaker, calls }: Instance<unknown>): boolean {
  return breaker.state() === "closed" || (breaker.state() === "slow" && calls === 0);
}
