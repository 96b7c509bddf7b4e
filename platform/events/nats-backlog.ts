import type * as nats from "nats";
import { managerOf, stream } from "./nats-stream.js";

export async function countBacklog(connection: nats.NatsConnection): Promise<Map<string, number>> {
  const { consumers } = await managerOf(connection);
  const backlog = new Map<string, number>();
  for await (const { name, num_pending, num_ack_pending } of consumers.list(stream)) {
    backlog.set(name, num_pending + num_ack_pending);
  }
  return backlog;
}
