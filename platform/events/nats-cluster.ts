import { randomInt } from "node:crypto";
import { z } from "zod";
import { wholeNumberSetting } from "../config/settings.js";

export const clusterSettings = z.object({
  STOA_NATS_REPLICAS: wholeNumberSetting(1, 5)
    .default(1)
    .describe(
      "How many NATS nodes hold each event, if Stoa creates the stream. Use 3 in a cluster.",
    ),
});

/** Tries each server of a list, from a random one on, so that instances spread over a cluster. */
export async function connectToAny<Connection>(
  list: string,
  connect: (url: string) => Promise<Connection>,
): Promise<Connection> {
  const urls = list.split(",").map((url) => url.trim());
  const first = randomInt(urls.length);
  const failures = new Map<string | undefined, unknown>();
  for (const url of [...urls.slice(first), ...urls.slice(0, first)]) {
    try {
      return await connect(url);
    } catch (error) {
      failures.set(url, error);
    }
  }
  // Always the same server's, so that an outage is logged once.
  throw failures.get(urls[0]);
}
