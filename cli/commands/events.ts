import { SetupError } from "#platform/config/setup-error";
import type { DeadLetter } from "#platform/events/nats-dead-letters";
import {
  type ConsumerState,
  type EventOperations,
  openEventOperations,
} from "#platform/events/nats-operations";
import { reasonOf } from "#platform/telemetry/log";
import { findNatsUrl } from "../nats/address.js";
import { republish } from "../republish.js";
import { reachServices } from "../service-access.js";
import { formatTable } from "../table.js";
import { explainFailure } from "../transfer/running-shop.js";

const mostLettersShown = 100;

export async function showEvents({ dataDir, json }: { dataDir: string; json?: boolean }) {
  const state = await withBroker(dataDir, async (broker) => ({
    consumers: await broker.listConsumers(),
    deadLetters: await broker.listDeadLetters(mostLettersShown),
  }));
  const lines = [...consumerTable(state.consumers), "", ...letterTable(state.deadLetters)];
  console.log(json ? JSON.stringify(state, null, 2) : lines.join("\n"));
}

export async function replayEvents(options: {
  dataDir: string;
  consumer?: string;
  id?: string;
  json?: boolean;
}) {
  const { dataDir, consumer, id, json } = options;
  const replayed = await withBroker(dataDir, async (broker) => {
    const names = (await broker.listConsumers()).map(({ name }) => name);
    if (consumer !== undefined && !names.includes(consumer)) {
      throw new SetupError("--consumer is not valid. Set it to a name from `stoa events`.");
    }
    return broker.replay({ consumer, eventId: id });
  });
  if (id !== undefined && replayed === 0) {
    throw new SetupError("--id matches no dead letter. Set it to an event from `stoa events`.");
  }
  console.log(json ? JSON.stringify({ replayed }) : `Dead letters given back: ${replayed}.`);
}

export async function republishEvents(options: {
  dataDir: string;
  domain: string;
  json?: boolean;
}) {
  const { dataDir, domain, json } = options;
  const access = await reachServices({ dataDir, environment: process.env });
  try {
    const republished = await republish(access, domain);
    console.log(json ? JSON.stringify({ republished }) : `Events republished: ${republished}.`);
  } catch (error) {
    throw explainFailure(error, "Not all was republished. Run it again.");
  } finally {
    access.dispose();
  }
}

async function withBroker<Result>(
  dataDir: string,
  work: (broker: EventOperations) => Promise<Result>,
): Promise<Result> {
  const url = await findNatsUrl(dataDir, process.env);
  try {
    const broker = await openEventOperations(url);
    return await work(broker).finally(broker.dispose);
  } catch (error) {
    throw error instanceof SetupError
      ? error
      : new SetupError(`Cannot use NATS (${reasonOf(error)}). Check that it runs, and try again.`);
  }
}

function consumerTable(consumers: ConsumerState[]): string[] {
  const rows = consumers.map(({ name, lag, inProgress, deadLetters }) =>
    [name, lag, inProgress, deadLetters].map(String),
  );
  return formatTable([["CONSUMER", "LAG", "IN PROGRESS", "DEAD LETTERS"], ...rows]);
}

function letterTable(letters: DeadLetter[]): string[] {
  if (letters.length === 0) {
    return ["There are no dead letters."];
  }
  const rows = letters.map(({ failedAt, consumer, eventId, entityId, reason }) => [
    failedAt.toISOString(),
    consumer,
    eventId,
    entityId,
    reason,
  ]);
  return [
    ...formatTable([["FAILED", "CONSUMER", "EVENT", "ENTITY", "REASON"], ...rows]),
    ...(letters.length === mostLettersShown ? [`These are the oldest ${mostLettersShown}.`] : []),
  ];
}
