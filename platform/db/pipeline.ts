import type { CompiledQuery } from "kysely";
import { camelCase } from "./camel-case.js";
import { isScript, type Reply, roundTrip, type Session } from "./round-trip.js";

/** One user's turn on a connection. */
export interface Pipeline {
  /** Statements that are sent together, as with `Promise.all`, share a round trip. */
  send(statement: CompiledQuery): Promise<Reply>;
  /** Goes ahead of the next statement that is sent, which fails if this one does. */
  defer(statement: CompiledQuery): void;
  /** Drops all that has not been sent, and refuses whatever comes later. */
  close(): void;
}

export type StatementObserver = (statement: CompiledQuery, reply: Promise<unknown>) => void;

interface Packet {
  statements: CompiledQuery[];
  replies: Promise<Reply[]>;
  release(): void;
}

/** After a failure nothing more is sent: it would run without what came before it. */
export function createPipeline(session: Session, observe?: StatementObserver): Pipeline {
  let open: Packet | undefined;
  let previous: Promise<unknown> = Promise.resolve();
  let isClosed = false;

  function checkOpen(): void {
    if (isClosed) {
      throw new Error("Expected a statement within its transaction, but that has ended.");
    }
  }

  function transmit(statements: CompiledQuery[]): Promise<Reply[]> {
    checkOpen();
    const [first] = statements;
    return first && isScript(first) ? runScript(session, first) : roundTrip(session, statements);
  }

  function openPacket(): Packet {
    const statements: CompiledQuery[] = [];
    let release = () => {};
    const released = new Promise<void>((resolve) => {
      release = resolve;
    });
    const replies = previous.then(() => released).then(() => transmit(statements));
    // A packet that holds only deferred statements has nobody waiting for it.
    replies.catch(() => {});
    previous = replies;
    return { statements, replies, release };
  }

  function add(statement: CompiledQuery): Packet {
    checkOpen();
    open ??= openPacket();
    open.statements.push(statement);
    observe?.(statement, open.replies);
    return open;
  }

  function flush(): void {
    open?.release();
    open = undefined;
  }

  return {
    defer: add,
    async send(statement) {
      const isAlone = isScript(statement);
      if (isAlone) {
        flush();
      }
      const { statements, replies } = add(statement);
      const index = statements.length - 1;
      if (isAlone) {
        flush();
      } else {
        process.nextTick(flush);
      }
      return (await replies)[index] ?? Promise.reject(new Error("A statement got no reply."));
    },
    close() {
      isClosed = true;
      flush();
    },
  };
}

async function runScript({ client }: Session, { sql }: CompiledQuery): Promise<Reply[]> {
  const last = [await client.query(sql)].flat().at(-1);
  const rows = (last?.rows ?? []).map((row) =>
    Object.fromEntries(Object.entries(row).map(([name, value]) => [camelCase(name), value])),
  );
  return [{ tag: `${last?.command} ${last?.rowCount ?? 0}`, rows }];
}
