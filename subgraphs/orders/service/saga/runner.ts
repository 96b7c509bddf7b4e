import { setTimeout as delay } from "node:timers/promises";
import { readSettings } from "#platform/config/settings";
import type { Runtime } from "#platform/domain/runtime";
import type { Dispose } from "#platform/runtime/dispose";
import { createWorker, type Worker } from "#platform/runtime/worker";
import { reasonOf } from "#platform/telemetry/log";
import { inSpan } from "#platform/telemetry/span";
import type { Order } from "../order.js";
import { getOrder, lockOrder, saveOrder } from "../order-store.js";
import { ordersSettings } from "../settings.js";
import type { Tables } from "../tables.js";
import type { Outcome } from "./outcome.js";
import { createStepPerformer } from "./perform-step.js";
import {
  advanceSaga,
  countStuckSagas,
  findSaga,
  leaseDueSagas,
  postponeSaga,
  type Saga,
} from "./store.js";

const patienceMs = 3000;
const pollMs = 40;
const mostResumedAtOnce = 64;

/** Gives the order as the saga left it, if this run took the saga to its end. */
export type Run = Promise<Order | undefined>;

export interface SagaRunner {
  /** Runs a saga that the caller holds the lease of. It ends when the saga ends, waits or fails. */
  run(saga: Saga, order: Order): Run;
  /**
   * Waits up to 3 s for a saga to end or to wait for its buyer, wherever it runs. Pass the run that
   * was started here, if there is one, and this gives what that gave.
   */
  settle(sagaId: string, running?: Run): Run;
  /** Resumes sagas that have come due: after a failure, a pause or the death of their runner. */
  worker: Worker;
  dispose: Dispose;
}

/**
 * Two runners may perform the same step, since a lease can run out under a slow one. Steps are safe
 * to repeat, and only the first outcome is recorded; the other runner then stops.
 */
export function createSagaRunner(runtime: Runtime<Tables>): SagaRunner {
  const { database, log, startSpan } = runtime;
  const settings = readSettings(ordersSettings, runtime.environment);
  const perform = createStepPerformer(runtime, settings);
  const active = new Set<Run>();
  let resumedCount = 0;
  let isStopping = false;

  async function drive(saga: Saga, order: Order): Run {
    const [step, ...later] = saga.steps;
    if (!step || isStopping) {
      return step ? undefined : order;
    }
    let outcome: Outcome;
    try {
      outcome = await inStepSpan(saga, `saga ${step.name}`, () => perform(order, [step, ...later]));
    } catch (error) {
      await retryLater(saga, reasonOf(error));
      return undefined;
    }
    const steps = outcome.steps ?? later;
    const recorded = await inStepSpan(saga, `record ${step.name}`, () =>
      record(saga, order, { ...outcome, steps }),
    );
    if (!recorded || outcome.pauseSeconds !== undefined) {
      return undefined;
    }
    const revision = saga.revision + 1;
    return drive({ ...saga, steps, revision, attempts: 0, failingSince: null }, recorded);
  }

  /** A resumed saga has no request around it, and goes on in the trace that was stored with it. */
  function inStepSpan<Result>(saga: Saga, name: string, work: () => Promise<Result>) {
    const attributes = { "stoa.order_id": saga.orderId };
    return inSpan(startSpan?.({ name, kind: "internal", attributes }, saga.traceparent), work);
  }

  async function record(saga: Saga, order: Order, outcome: Outcome & Pick<Saga, "steps">) {
    const { change } = outcome;
    if (!change) {
      return (await advanceSaga(database.sql, saga, outcome)) ? order : undefined;
    }
    return database.transaction(async (transaction) => {
      const [current, isOurs] = await Promise.all([
        lockOrder(transaction.sql, saga.orderId),
        advanceSaga(transaction.sql, saga, outcome),
      ]);
      return current && isOurs ? saveOrder(transaction, change(current)) : undefined;
    });
  }

  function retryLater(saga: Saga, lastError: string): Promise<void> {
    const { orderId, steps, attempts, failingSince } = saga;
    if (attempts === 0) {
      log.warn({ orderId, step: steps[0]?.name, reason: lastError }, "order step failed; retrying");
    }
    // Quick at first, then a tenth of the time that it has been failing, up to a minute.
    const failingSeconds = failingSince ? (Date.now() - failingSince.getTime()) / 1000 : 0;
    const longest = Math.min(Math.max(2, failingSeconds / 10), 60);
    const seconds = Math.min(0.1 * 2 ** attempts, longest);
    return postponeSaga(database.sql, saga, { seconds, lastError });
  }

  function track(saga: Saga, work: Run): Run {
    // If the database fails here, the lease runs out and the saga is resumed.
    const tracked = work
      .catch((error) => {
        log.warn({ orderId: saga.orderId, reason: reasonOf(error) }, "saga paused");
        return undefined;
      })
      .finally(() => active.delete(tracked));
    active.add(tracked);
    return tracked;
  }

  async function resume(saga: Saga): Run {
    resumedCount += 1;
    try {
      return await drive(saga, await getOrder(database.sql, saga.orderId));
    } finally {
      if (resumedCount-- === mostResumedAtOnce) {
        worker.wake();
      }
    }
  }

  runtime.metrics.watch(
    {
      name: "stoa_sagas_stuck",
      help: "Sagas that have been failing for too long.",
      labelNames: [],
    },
    async () => [
      { labels: {}, value: await countStuckSagas(database.sql, settings.STOA_STUCK_AFTER_SECONDS) },
    ],
  );

  const worker = createWorker({
    name: "sagas",
    intervalMs: 250,
    async run() {
      for (const saga of await leaseDueSagas(database.sql, mostResumedAtOnce - resumedCount)) {
        void track(saga, resume(saga));
      }
    },
  });

  return {
    worker,
    run: (saga, order) => track(saga, drive(saga, order)),
    async settle(sagaId, running) {
      const giveUpAt = Date.now() + patienceMs;
      const finished = await Promise.race([running, delay(patienceMs, undefined, { ref: false })]);
      while (
        !finished &&
        Date.now() < giveUpAt &&
        !isAtRest(await findSaga(database.sql, sagaId))
      ) {
        await delay(pollMs);
      }
      return finished;
    },
    async dispose() {
      isStopping = true;
      await Promise.race([Promise.all(active), delay(patienceMs, undefined, { ref: false })]);
    },
  };
}

function isAtRest(saga: Saga | undefined): boolean {
  return saga === undefined || saga.steps[0]?.name === "awaitPayment";
}
