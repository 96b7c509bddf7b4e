import { setTimeout as pause } from "node:timers/promises";

/**
 * Starts a task for each item on a fixed schedule, however long earlier ones take, so that a stall
 * cannot hide by delaying the requests that would have met it.
 */
export async function pace<Item, Result>(
  { items, perSecond, signal }: { items: Iterable<Item>; perSecond: number; signal: AbortSignal },
  task: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const failures: unknown[] = [];
  const tasks: Promise<Result>[] = [];
  const started = performance.now();
  for (const item of items) {
    const wait = started + (1000 * tasks.length) / perSecond - performance.now();
    if (wait > 0) {
      await pause(wait);
    }
    if (failures.length > 0 || signal.aborted) {
      break;
    }
    const running = task(item);
    running.catch((error) => failures.push(error));
    tasks.push(running);
  }
  await Promise.allSettled(tasks);
  signal.throwIfAborted();
  return Promise.all(tasks);
}
