import { LRUCache } from "lru-cache";

const minuteMs = 60_000;

export interface Buckets {
  /** Takes one request from a client's allowance. Gives the seconds to wait, or 0 if it had one. */
  take(client: string): number;
  /** Takes what the client has used elsewhere. That can leave it up to a minute in debt. */
  charge(client: string, requests: number): void;
}

/**
 * A token bucket for each client, which holds a minute's requests and refills evenly. Past
 * `mostClients`, the one that was seen longest ago is forgotten.
 */
export function createBuckets(options: {
  perMinute: number;
  mostClients: number;
  now?: () => number;
}): Buckets {
  const { perMinute, mostClients, now = () => performance.now() } = options;
  const buckets = new LRUCache<string, { left: number; at: number }>({ max: mostClients });

  function refilled(client: string) {
    const at = now();
    const last = buckets.get(client) ?? { left: perMinute, at };
    const left = Math.min(perMinute, last.left + ((at - last.at) * perMinute) / minuteMs);
    const bucket = { left, at };
    buckets.set(client, bucket);
    return bucket;
  }

  return {
    take(client) {
      const bucket = refilled(client);
      if (bucket.left < 1) {
        return Math.ceil(((1 - bucket.left) * 60) / perMinute);
      }
      bucket.left -= 1;
      return 0;
    },
    charge(client, requests) {
      const bucket = refilled(client);
      bucket.left = Math.max(-perMinute, bucket.left - requests);
    },
  };
}
