import * as nats from "nats";
import { ensureStream, managerOf, replaySubjectOf, unlessMissing } from "./nats-stream.js";

const deadStream = "STOA_DEAD";
const prefix = "stoa-dead.";
const reasonHeader = "stoa-reason";

/** An event that one consumer gave up on. Its body may be personal, and is not shown. */
export interface DeadLetter {
  consumer: string;
  eventId: string;
  type: string;
  entityId: string;
  failedAt: Date;
  reason: string;
}

export interface DeadLetterFilter {
  consumer?: string;
  eventId?: string;
}

export async function storeDeadLetter(
  connection: nats.NatsConnection,
  message: nats.JsMsg,
  { consumer, eventId, reason }: Pick<DeadLetter, "consumer" | "eventId" | "reason">,
): Promise<void> {
  const { num_replicas } = (await ensureStream(connection)).config;
  await ensureStream(connection, { name: deadStream, subjects: [`${prefix}>`], num_replicas });
  const headers = eventHeadersOf(message.headers);
  headers.set("ce-id", eventId);
  headers.set(reasonHeader, printable(reason).slice(0, 300));
  // A stream that is made anew uses the same sequence numbers again.
  const msgID = `${consumer}-${message.seq}-${eventId}`;
  await connection.jetstream().publish(`${prefix}${consumer}`, message.data, { headers, msgID });
}

export async function countDeadLetters(
  connection: nats.NatsConnection,
): Promise<Map<string, number>> {
  const { streams } = await managerOf(connection);
  const info = await unlessMissing(streams.info(deadStream, { subjects_filter: `${prefix}>` }));
  const counts = Object.entries(info?.state.subjects ?? {});
  return new Map(counts.map(([subject, count]) => [subject.slice(prefix.length), count]));
}

/** Oldest first. */
export async function listDeadLetters(connection: nats.NatsConnection, most: number) {
  const letters: DeadLetter[] = [];
  for await (const stored of storedLetters(connection, {})) {
    if (letters.push(toDeadLetter(stored)) === most) {
      break;
    }
  }
  return letters;
}

/** A letter goes only once the stream has its event again. Gives how many went back. */
export async function replayDeadLetters(
  connection: nats.NatsConnection,
  filter: DeadLetterFilter,
): Promise<number> {
  let count = 0;
  for await (const stored of storedLetters(connection, filter)) {
    await connection
      .jetstream()
      .publish(replaySubjectOf(toDeadLetter(stored).consumer), stored.data, {
        headers: eventHeadersOf(stored.header),
        msgID: `replay-${stored.seq}-${stored.timestamp}`,
      });
    await removeLetter(connection, stored.seq);
    count++;
  }
  return count;
}

/** Another replay may have removed it first. */
async function removeLetter(connection: nats.NatsConnection, seq: number): Promise<void> {
  const { streams } = await managerOf(connection);
  try {
    await streams.deleteMessage(deadStream, seq);
  } catch (error) {
    if (await unlessMissing(streams.getMessage(deadStream, { seq }))) {
      throw error;
    }
  }
}

/** Only those that were there at the start, or an event that fails again could go round for ever. */
async function* storedLetters(connection: nats.NatsConnection, filter: DeadLetterFilter) {
  const { streams } = await managerOf(connection);
  const last = (await unlessMissing(streams.info(deadStream)))?.state.last_seq ?? 0;
  const next = { seq: 1, next_by_subj: `${prefix}>` };
  while (next.seq <= last) {
    const stored = await unlessMissing(streams.getMessage(deadStream, next));
    if (!stored || stored.seq > last) {
      return;
    }
    const letter = toDeadLetter(stored);
    const { consumer = letter.consumer, eventId = letter.eventId } = filter;
    if (letter.consumer === consumer && letter.eventId === eventId) {
      yield stored;
    }
    next.seq = stored.seq + 1;
  }
}

function toDeadLetter({ subject, header, time }: nats.StoredMsg): DeadLetter {
  const read = (name: string) => printable(header.get(name));
  return {
    consumer: subject.slice(prefix.length),
    eventId: read("ce-id"),
    type: read("ce-type"),
    entityId: read("ce-subject"),
    failedAt: time,
    reason: read(reasonHeader),
  };
}

/** NATS's own headers would make it drop the copy as a repeat. */
function eventHeadersOf(given: nats.MsgHdrs | undefined): nats.MsgHdrs {
  const headers = nats.headers();
  for (const [name, [value = ""]] of given ?? []) {
    if (/^(ce-|trace)/i.test(name)) {
      headers.set(name, value);
    }
  }
  return headers;
}

/** Safe in a header, and on a terminal. */
function printable(text: string): string {
  return text.replace(/[^ -~]+/g, " ");
}
