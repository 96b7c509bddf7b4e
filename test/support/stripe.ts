import { createHmac, randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { text } from "node:stream/consumers";
import { createStripeBooks, stripeError } from "./stripe-books.js";

export type StripeStandIn = Awaited<ReturnType<typeof startStripe>>;
type Operation = keyof ReturnType<typeof createStripeBooks>["operations"];

const secretKey = "sk_test_standIn";
const webhookSecret = "whsec_standIn";

/**
 * As much of Stripe's API as Stoa uses, on loopback. Give its `environment` to the shop. The cards
 * are pm_card_visa, pm_card_chargeDeclined, pm_card_threeDSecure2Required and
 * pm_card_pendingRefund. What it gives are its live objects, which a test may change.
 */
export async function startStripe() {
  const { operations, ...books } = createStripeBooks();
  const requests = [];
  const savedReplies = new Map();
  const keysInUse = new Set();
  const faults = [];

  function takeFault(operation: Operation) {
    const index = faults.findIndex((fault) => fault.operation === operation);
    return index < 0 ? {} : faults.splice(index, 1)[0];
  }

  /** The first reply to a key is replayed, errors too, and the key fits no other request. */
  function replayOr(key: string | undefined, fingerprint: string, work) {
    if (key === undefined) {
      return work();
    }
    if (!savedReplies.has(key)) {
      savedReplies.set(key, { fingerprint, reply: structuredClone(work()) });
    }
    const saved = savedReplies.get(key);
    return saved.fingerprint === fingerprint ? saved.reply : stripeError(400, "idempotency_error");
  }

  async function replyTo(key: string | undefined, fingerprint: string, { fault, work }) {
    if (fault.isTurnedAway) {
      return fault.reply;
    }
    if (key !== undefined && keysInUse.has(key)) {
      return stripeError(409, "invalid_request_error", "idempotency_key_in_use");
    }
    keysInUse.add(key);
    await fault.wait?.();
    keysInUse.delete(key);
    return replayOr(key, fingerprint, () => fault.reply ?? work());
  }

  async function serve(request: IncomingMessage, response: ServerResponse) {
    const { pathname, search } = new URL(request.url, "http://127.0.0.1");
    const form = new URLSearchParams((await text(request)) || search);
    const { operation, id } = routeOf(request.method, pathname);
    requests.push({ operation, id, headers: request.headers });
    const fault = takeFault(operation);
    const work = () => operations[operation](form, id);
    const { status, body, headers } =
      request.headers.authorization === `Bearer ${secretKey}`
        ? await replyTo(request.headers["idempotency-key"], `${pathname}?${form}`, { fault, work })
        : stripeError(401, "invalid_request_error");
    if (fault.isLost) {
      request.socket.destroy();
      return;
    }
    response.setHeader("request-id", `req_${requests.length}`);
    response.writeHead(status, { ...headers, "content-type": "application/json" });
    response.end(JSON.stringify(body));
  }

  const server = createServer((request, response) => {
    serve(request, response).catch(() => response.destroy());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  return {
    ...books,
    requests,
    environment: {
      STOA_STRIPE_URL: `http://127.0.0.1:${server.address().port}`,
      STOA_STRIPE_SECRET_KEY: secretKey,
      STOA_STRIPE_PUBLISHABLE_KEY: "pk_test_standIn",
      STOA_STRIPE_WEBHOOK_SECRET: webhookSecret,
    },

    /** Does the work, and drops the connection. The SDK repeats such a request once by itself. */
    loseReplies(operation: Operation, count = 2) {
      faults.push(...Array.from({ length: count }, () => ({ operation, isLost: true })));
    },

    /** Answers the next such request with an error, which is saved under its key. */
    failNext(operation: Operation, reply = stripeError(500, "api_error")) {
      faults.push({ operation, reply });
    },

    /** Refuses the next such request before it begins, so nothing is saved under its key. */
    turnAwayNext(
      operation: Operation,
      reply = stripeError(429, "invalid_request_error", "rate_limit"),
    ) {
      faults.push({ operation, reply, isTurnedAway: true });
    },

    /** Keeps the next such request waiting, with its key in use. Gives a way to let it go on. */
    holdNext(operation: Operation): Promise<() => void> {
      return new Promise((arrived) => {
        faults.push({ operation, wait: () => new Promise((release) => arrived(release)) });
      });
    },

    /** As a day going by does. */
    forgetKeys: () => savedReplies.clear(),

    /** Posts a signed event about an intent or a refund. `url` is any on the subgraph's port. */
    sendWebhook(url: string, object: object, options: { secret?: string; age?: number } = {}) {
      const { secret = webhookSecret, age = 0 } = options;
      const body = JSON.stringify({ id: `evt_${randomUUID()}`, object: "event", data: { object } });
      const time = Math.floor(Date.now() / 1000) - age;
      const signature = createHmac("sha256", secret).update(`${time}.${body}`).digest("hex");
      const headers = { "stripe-signature": `t=${time},v1=${signature}` };
      return fetch(new URL("/webhooks/stripe", url), { method: "POST", headers, body });
    },

    async dispose() {
      const closed = once(server.close(), "close");
      server.closeAllConnections();
      await closed;
    },
  };
}

function routeOf(method: string, path: string): { operation: Operation; id?: string } {
  const [resource, id, verb] = path.split("/").slice(2);
  if (resource === "refunds") {
    return { operation: method === "POST" ? "refund" : "listRefunds" };
  }
  return { operation: verb ?? (id ? "retrieve" : "create"), id };
}
