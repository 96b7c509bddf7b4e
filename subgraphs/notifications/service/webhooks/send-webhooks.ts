import { setMaxListeners } from "node:events";
import { secondsFromNow } from "#platform/db/expressions";
import type { Runtime } from "#platform/domain/runtime";
import { createWorker, type Worker } from "#platform/runtime/worker";
import { reasonOf } from "#platform/telemetry/log";
import { secondsUntilRetry } from "../backoff.js";
import type { Settings } from "../settings.js";
import type { Tables } from "../tables.js";
import {
  type DeliveryOutcome,
  type LeasedDelivery,
  leaseDueDeliveries,
  settleDelivery,
} from "./delivery-store.js";
import { type Attempt, post } from "./post.js";
import { signedHeaders } from "./signing.js";

const leaseMarginSeconds = 30;

/**
 * Keeps one request open for each endpoint. A round starts requests and does not wait for them, so
 * a slow endpoint delays only itself.
 */
export function createWebhookSender(
  { database, log }: Runtime<Tables>,
  settings: Settings,
): Worker {
  const allowPrivate = settings.STOA_WEBHOOK_ALLOW_PRIVATE;
  const timeoutSeconds = settings.STOA_WEBHOOK_TIMEOUT_SECONDS;
  const sendingByEndpoint = new Map<string, Promise<void>>();
  const worker = createWorker({ name: "send-webhooks", intervalMs: 1000, run: startDue });

  async function startDue(stopping: AbortSignal): Promise<void> {
    // Each open request listens for the stop, and Node would warn of a leak past ten.
    setMaxListeners(0, stopping);
    const due = await leaseDueDeliveries(database.sql, {
      busyEndpointIds: [...sendingByEndpoint.keys()],
      seconds: timeoutSeconds + leaseMarginSeconds,
    });
    for (const delivery of due) {
      sendingByEndpoint.set(
        delivery.endpointId,
        send(delivery, stopping).then(() => free(delivery)),
      );
    }
  }

  async function send(delivery: LeasedDelivery, stopping: AbortSignal): Promise<void> {
    const { id, url, payload, secrets, attemptCount } = delivery;
    try {
      const request = { url, body: payload, headers: signedHeaders(delivery, secrets) };
      const attempt = await post(request, { allowPrivate, timeoutSeconds, stopping });
      const outcome = outcomeOf(attempt, attemptCount);
      await settleDelivery(database.sql, delivery, { attempt, outcome });
      if (outcome.status === "FAILED") {
        log.warn({ deliveryId: id }, "gave up on a webhook");
      }
    } catch (error) {
      // The lease runs out, and the delivery is sent again.
      log.warn({ deliveryId: id, reason: reasonOf(error) }, "a webhook attempt was not recorded");
    }
  }

  function free({ endpointId }: LeasedDelivery): void {
    sendingByEndpoint.delete(endpointId);
    worker.wake();
  }

  return {
    wake: worker.wake,
    start(workerLog) {
      const stop = worker.start(workerLog);
      return async () => {
        await stop();
        await Promise.all(sendingByEndpoint.values());
      };
    },
  };
}

function outcomeOf({ responseStatus = 0 }: Attempt, attemptCount: number): DeliveryOutcome {
  if (responseStatus >= 200 && responseStatus < 300) {
    return { status: "DELIVERED" };
  }
  const seconds = secondsUntilRetry(attemptCount);
  return seconds === undefined
    ? { status: "FAILED" }
    : { status: "PENDING", nextAttemptAt: secondsFromNow(seconds) };
}
