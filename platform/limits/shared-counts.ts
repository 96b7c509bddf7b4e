import { randomUUID } from "node:crypto";
import { z } from "zod";
import type { Bus } from "../events/bus.js";
import type { Buckets } from "./buckets.js";

const topic = "request-counts";
const intervalMs = 250;
// Keeps a message far below the broker's default limit of 1 MiB.
const mostClientsInMessage = 5000;

const report = z.object({
  sender: z.string(),
  counts: z.array(z.tuple([z.string().max(64), z.int().positive()])),
});

/** Tells other instances what clients use here, and charges what they use there. */
export function shareCounts(
  buckets: Buckets,
  bus: Bus,
): Pick<Buckets, "take"> & { dispose(): void } {
  const sender = randomUUID();
  const unsent = new Map<string, number>();

  function send(): void {
    if (unsent.size > 0) {
      bus.broadcast(topic, Buffer.from(JSON.stringify({ sender, counts: [...unsent] })));
      unsent.clear();
    }
  }

  const timer = setInterval(send, intervalMs).unref();
  const stopHearing = bus.hear(topic, (data) => {
    const heard = readReport(data);
    for (const [client, requests] of heard && heard.sender !== sender ? heard.counts : []) {
      buckets.charge(client, requests);
    }
  });

  return {
    take(client) {
      const waitSeconds = buckets.take(client);
      if (waitSeconds === 0) {
        unsent.set(client, (unsent.get(client) ?? 0) + 1);
      }
      if (unsent.size >= mostClientsInMessage) {
        send();
      }
      return waitSeconds;
    },
    dispose() {
      clearInterval(timer);
      stopHearing();
    },
  };
}

function readReport(data: Uint8Array): z.output<typeof report> | undefined {
  try {
    return report.parse(JSON.parse(Buffer.from(data).toString()));
  } catch {
    return undefined;
  }
}
