import { Code, ConnectError } from "@connectrpc/connect";
import type { DeadLetter, DeadLetterFilter } from "#platform/events/nats-dead-letters";
import {
  type ConsumerState,
  type EventOperations,
  openEventOperations,
} from "#platform/events/nats-operations";
import { answerWithin } from "#platform/resilience/patience";
import { refuse } from "#platform/rpc/refusal";
import type { Host } from "#platform/runtime/host";

const mostLettersShown = 100;

export interface BrokerState {
  consumers: ConsumerState[];
  deadLetters: DeadLetter[];
}

/** Undefined if NATS does not answer in time. */
export function readBroker(host: Host, limitMs: number): Promise<BrokerState | undefined> {
  const reading = withBroker(host, async (broker) => ({
    consumers: await broker.listConsumers(),
    deadLetters: await broker.listDeadLetters(mostLettersShown),
  }));
  return answerWithin(limitMs, reading);
}

export async function replayLetters(
  host: Host,
  filter: DeadLetterFilter,
  limitMs: number,
): Promise<number> {
  const replaying = withBroker(host, async (broker) => {
    const names = (await broker.listConsumers()).map(({ name }) => name);
    const isKnown = filter.consumer === undefined || names.includes(filter.consumer);
    return { isKnown, count: isKnown ? await broker.replay(filter) : 0 };
  });
  const outcome = await answerWithin(limitMs, replaying);
  if (!outcome) {
    const message = "NATS did not finish the replay. Some letters may have gone back.";
    throw new ConnectError(message, Code.Unavailable);
  }
  if (!outcome.isKnown) {
    throw refuse("NOT_FOUND", ["consumer"], "There is no such consumer.");
  }
  if (filter.eventId !== undefined && outcome.count === 0) {
    throw refuse("NOT_FOUND", ["eventId"], "This event is not a dead letter, or no longer one.");
  }
  return outcome.count;
}

async function withBroker<Result>(
  { environment }: Host,
  work: (broker: EventOperations) => Promise<Result>,
): Promise<Result> {
  if (!environment.STOA_NATS_URL) {
    throw new Error("STOA_NATS_URL is not set.");
  }
  const broker = await openEventOperations(environment.STOA_NATS_URL);
  return work(broker).finally(broker.dispose);
}
