import {
  countDeadLetters,
  type DeadLetter,
  type DeadLetterFilter,
  listDeadLetters,
  replayDeadLetters,
} from "./nats-dead-letters.js";
import { connect, managerOf, stream, unlessMissing } from "./nats-stream.js";

export interface ConsumerState {
  name: string;
  /** Events that it has not finished with. */
  lag: number;
  /** The part of the lag that it has been given, and is handling or will try again. */
  inProgress: number;
  deadLetters: number;
}

/** What an operator does with the broker. Unlike a bus, it fails at once if the broker is away. */
export interface EventOperations {
  listConsumers(): Promise<ConsumerState[]>;
  listDeadLetters(most: number): Promise<DeadLetter[]>;
  replay(filter: DeadLetterFilter): Promise<number>;
  dispose(): Promise<void>;
}

export async function openEventOperations(url: string): Promise<EventOperations> {
  const connection = await connect(url);

  async function listConsumers(): Promise<ConsumerState[]> {
    const { streams, consumers } = await managerOf(connection);
    if (!(await unlessMissing(streams.info(stream)))) {
      return [];
    }
    const deadLetters = await countDeadLetters(connection);
    const states: ConsumerState[] = [];
    for await (const { name, num_pending, num_ack_pending } of consumers.list(stream)) {
      states.push({
        name,
        lag: num_pending + num_ack_pending,
        inProgress: num_ack_pending,
        deadLetters: deadLetters.get(name) ?? 0,
      });
    }
    return states.sort((left, right) => left.name.localeCompare(right.name));
  }

  return {
    listConsumers,
    listDeadLetters: (most) => listDeadLetters(connection, most),
    replay: (filter) => replayDeadLetters(connection, filter),
    dispose: () => connection.close(),
  };
}
