import { headersOf } from "../../rpc/call.js";
import { createLine, type Line, type Pace } from "./line.js";
import type { Lines } from "./subscriptions.js";

const pauseAt = 16;

/** For any other server. It knows a caller by the connection, so each subscription has its own. */
export function createSeparateLines(url: string): Lines {
  const open = new Set<Line>();
  return {
    async *follow(request, call) {
      const line = createLine({ url, headers: headersOf(call) });
      open.add(line);
      try {
        return yield* line.follow(request, { pace: byPausing(), signal: call.signal });
      } finally {
        open.delete(line);
        await line.dispose();
      }
    },
    async dispose() {
      await Promise.all([...open].map((line) => line.dispose()));
    },
  };
}

function byPausing(): Pace {
  let waiting = 0;
  return {
    // A paused socket still hands over the messages that it has read, which is at most one chunk.
    mostWaiting: Number.POSITIVE_INFINITY,
    onArrived(socket) {
      waiting += 1;
      if (waiting >= pauseAt) {
        socket.pause();
      }
    },
    onRead(socket) {
      waiting -= 1;
      if (waiting === 0) {
        socket.resume();
      }
    },
  };
}
