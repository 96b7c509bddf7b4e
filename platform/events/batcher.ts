import { isDatabaseOutage } from "../db/errors.js";

export const largestBatch = 64;
const gatherMs = 50;

interface Waiting<Item> {
  item: Item;
  resolve(): void;
  reject(error: unknown): void;
}

/**
 * Runs items in batches, one batch at a time. The first item after a quiet spell does not wait.
 * `run` must do all or nothing: when a batch fails, each item is run alone, so only a bad one fails.
 */
export function createBatcher<Item>(
  run: (items: Item[]) => Promise<void>,
): (item: Item) => Promise<void> {
  const waiting: Waiting<Item>[] = [];
  let isDraining = false;
  let endGathering = () => {};

  async function settle(batch: Waiting<Item>[]): Promise<void> {
    try {
      await run(batch.map(({ item }) => item));
      for (const { resolve } of batch) {
        resolve();
      }
    } catch (error) {
      for (const one of batch) {
        if (batch.length === 1 || isDatabaseOutage(error)) {
          one.reject(error);
        } else {
          await settle([one]);
        }
      }
    }
  }

  function gather(): Promise<void> {
    return new Promise((resolve) => {
      endGathering = resolve;
      setTimeout(resolve, gatherMs);
    });
  }

  async function drain(): Promise<void> {
    isDraining = true;
    while (waiting.length > 0) {
      await settle(waiting.splice(0, largestBatch));
      if (waiting.length < largestBatch) {
        await gather();
      }
    }
    isDraining = false;
  }

  return (item) =>
    new Promise((resolve, reject) => {
      waiting.push({ item, resolve, reject });
      if (!isDraining) {
        void drain();
      } else if (waiting.length >= largestBatch) {
        endGathering();
      }
    });
}
