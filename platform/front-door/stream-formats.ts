import { graphError } from "../graphql/errors.js";
import type { GraphResult } from "../graphql/graph.js";

/** How a stream of results is written in one HTTP response. */
export interface StreamFormat {
  contentType: string;
  opening: string;
  heartbeat: string;
  result(result: GraphResult): string;
  complete: string;
  /** Ends a stream that the server cannot go on with, so that the client subscribes again. */
  interrupted: string;
}

/** The distinct-connections mode of graphql-sse. */
export const eventStream: StreamFormat = {
  contentType: "text/event-stream; charset=utf-8",
  opening: ":\n\n",
  heartbeat: ":\n\n",
  result: (result) => `event: next\ndata: ${JSON.stringify(result)}\n\n`,
  // EventSource ignores an event that has no data line.
  complete: "event: complete\ndata:\n\n",
  // Clients reconnect by themselves when a stream ends without `complete`.
  interrupted: "",
};

/** Errors beside a null payload are the transport's. Clients can retry those, and no others. */
const stopping = {
  payload: null,
  errors: [graphError("UNAVAILABLE", "The server is stopping. Subscribe again.")],
};

/** Apollo's multipart protocol for subscriptions. */
export const multipart: StreamFormat = {
  contentType: 'multipart/mixed; boundary="graphql"; subscriptionSpec="1.0"',
  opening: `\r\n--graphql${part({})}`,
  heartbeat: part({}),
  result: (payload) => part({ payload }),
  complete: "--\r\n",
  interrupted: `${part(stopping)}--\r\n`,
};

/** The boundary follows at once, because a client holds a part back until it sees one. */
function part(value: object): string {
  return `\r\ncontent-type: application/json\r\n\r\n${JSON.stringify(value)}\r\n--graphql`;
}
