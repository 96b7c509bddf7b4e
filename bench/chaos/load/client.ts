import { Agent, request } from "node:http";
import { text } from "node:stream/consumers";
import { setTimeout as pause } from "node:timers/promises";
import { z } from "zod";
import { createRandom } from "../../random.js";

const attemptMs = 30_000;
const patienceMs = 180_000;

/** Sending the request again cannot change these. */
const finalCodes = /^(BAD_|GRAPHQL_|FORBIDDEN$|UNAUTHENTICATED$)/;

const answerSchema = z.object({
  data: z.unknown().optional(),
  errors: z
    .array(
      z.object({
        message: z.string(),
        extensions: z.object({ code: z.string(), retryAfter: z.number() }).partial().optional(),
      }),
    )
    .optional(),
});

export interface Operation<Data> {
  query: string;
  variables: object;
  token?: string;
  data: z.ZodType<Data>;
  /** Whether a scheduled cut may take its reply. */
  mayBeCut?: boolean;
}

interface Reply {
  status: number;
  retryAfter?: string;
  body: string;
}

type Attempt = { data: unknown } | { failure: string; waitSeconds: number };

export type Client = ReturnType<typeof createClient>;

/** Talks to the gateway as a careful client does: it repeats a request, key and all, until answered. */
export function createClient(options: { port: number; seed: number; signal: AbortSignal }) {
  const { port, seed, signal } = options;
  const agent = new Agent({ keepAlive: true });
  const random = createRandom(seed);
  const cuts: (() => void)[] = [];
  const figures = { requests: 0, open: 0, unanswered: 0, retries: new Map<string, number>() };

  function post(body: string, { token, mayBeCut }: Operation<unknown>): Promise<Reply> {
    const onCut = mayBeCut ? cuts.shift() : undefined;
    const headers = {
      "content-type": "application/json",
      ...(token && { authorization: `Bearer ${token}` }),
    };
    const target = { host: "127.0.0.1", port, path: "/graphql", method: "POST" };
    return new Promise((resolve, reject) => {
      const outgoing = request({ ...target, headers, agent, signal, timeout: attemptMs });
      let isCut = false;
      const cut = () => {
        if (!isCut && !outgoing.destroyed) {
          isCut = true;
          onCut?.();
          reject(new Error("cut"));
          outgoing.destroy();
        }
      };
      outgoing.on("timeout", () => outgoing.destroy(new Error("timeout")));
      outgoing.on("error", reject);
      outgoing.on("close", () => onCut && !isCut && cuts.push(onCut));
      outgoing.on("response", (response) => {
        const head = {
          status: response.statusCode ?? 0,
          retryAfter: response.headers["retry-after"],
        };
        text(response).then((body) => resolve({ ...head, body }), reject);
        if (onCut) {
          cut();
        }
      });
      outgoing.end(body, () => onCut && setTimeout(cut, random.between(0, 400)));
    });
  }

  /** Undefined if three minutes of trying got no answer, so that the outcome is unknown. */
  async function send<Data>(operation: Operation<Data>): Promise<Data | undefined> {
    const body = JSON.stringify({ query: operation.query, variables: operation.variables });
    const giveUpAt = Date.now() + patienceMs;
    for (let tries = 0; Date.now() < giveUpAt; tries++) {
      figures.requests += 1;
      const attempt = await post(body, operation).then(readReply, connectionFailure);
      if ("data" in attempt) {
        return operation.data.parse(attempt.data);
      }
      figures.retries.set(attempt.failure, (figures.retries.get(attempt.failure) ?? 0) + 1);
      const backoffMs = random.between(50, Math.min(200 * 2 ** tries, 1200));
      await pause(attempt.waitSeconds * 1000 + backoffMs, undefined, { signal });
    }
    figures.unanswered += 1;
    return undefined;
  }

  return {
    figures,
    signal,
    send<Data>(operation: Operation<Data>): Promise<Data | undefined> {
      figures.open += 1;
      return send(operation).finally(() => {
        figures.open -= 1;
      });
    },
    /** Closes the connections of the next requests once they are sent, and before a reply is read. */
    cutNext: (count: number, onCut: () => void) => cuts.push(...Array(count).fill(onCut)),
    dispose: () => agent.destroy(),
  };
}

function readReply({ status, retryAfter, body }: Reply): Attempt {
  const headerSeconds = Number(retryAfter) || 0;
  if (status >= 500 || status === 429) {
    return { failure: `HTTP ${status}`, waitSeconds: headerSeconds };
  }
  const { data, errors = [] } = answerSchema.parse(JSON.parse(body));
  const [error] = errors;
  if (!error) {
    return { data };
  }
  const { code = "no code", retryAfter: seconds = 0 } = error.extensions ?? {};
  if (finalCodes.test(code)) {
    throw new Error(`Expected an answer or an outage, but got ${code}: ${error.message}`);
  }
  return { failure: code, waitSeconds: Math.max(headerSeconds, seconds) };
}

function connectionFailure(error: NodeJS.ErrnoException): Attempt {
  return { failure: error.code ?? error.message, waitSeconds: 0 };
}
