import DataLoader from "dataloader";
import { largestBatch } from "../validation/ids.js";

export type Loader<Value> = DataLoader<string, Value>;

interface Batch<Value> {
  /** One RPC for all the keys. It leaves out what does not exist or is not the caller's. */
  fetch(keys: string[]): Promise<Value[]>;
  keyOf(value: Value): string;
}

/** Loads at most one value for each key. */
export function oneLoader<Value>({ fetch, keyOf }: Batch<Value>): Loader<Value | undefined> {
  return batching(async (keys) => {
    const values = await fetch([...new Set(keys)]);
    const byKey = new Map<string, Value>();
    for (const value of values) {
      byKey.set(keyOf(value), value);
    }
    return keys.map((key) => byKey.get(key));
  });
}

/** Loads a list for each key, in the order that the service gave. */
export function manyLoader<Value>({ fetch, keyOf }: Batch<Value>): Loader<Value[]> {
  return batching(async (keys) => {
    const byKey = new Map(keys.map((key): [string, Value[]] => [key, []]));
    for (const value of await fetch([...byKey.keys()])) {
      byKey.get(keyOf(value))?.push(value);
    }
    return keys.map((key) => byKey.get(key) ?? []);
  });
}

/** For a field with arguments: the keys that are asked for with the same arguments share a batch. */
export function perArguments<Arguments extends object, Key, Value>(
  create: (args: Arguments) => DataLoader<Key, Value>,
): (args: Arguments) => DataLoader<Key, Value> {
  const loaders = new Map<string, DataLoader<Key, Value>>();
  return (args) => {
    const key = JSON.stringify(args);
    const loader = loaders.get(key) ?? create(args);
    loaders.set(key, loader);
    return loader;
  };
}

// Nothing is kept between batches. So a second mutation sees what the first one changed, and each
// event of a subscription is resolved afresh, without anyone having to clear a cache.
function batching<Value>(load: DataLoader.BatchLoadFn<string, Value>): Loader<Value> {
  return new DataLoader(load, { cache: false, maxBatchSize: largestBatch });
}
