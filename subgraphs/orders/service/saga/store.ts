import { sql } from "kysely";
import { compileOnce, deferredWrite, type Given } from "#platform/db/compile-once";
import { isAnyOf, json, jsonFrom, now, secondsFromNow } from "#platform/db/expressions";
import { currentTraceparent } from "#platform/telemetry/span";
import type { Db } from "../tables.js";
import type { Step } from "./steps.js";

/** How long a saga is left to its runner, and so how long it waits after that runner dies. */
const leaseSeconds = 5;

const columns = [
  "id",
  "orderId",
  "steps",
  "revision",
  "attempts",
  "failingSince",
  "traceparent",
] as const;

export interface Saga {
  /** An order's checkout has the order's id; other sagas have their parcel's or refund's. */
  id: string;
  orderId: string;
  steps: Step[];
  revision: number;
  attempts: number;
  failingSince: Date | null;
  traceparent: string | null;
}

const freshStart = { attempts: 0, failingSince: null, lastError: null };

const insertRow = deferredWrite(
  (db: Db, given: Given<{ id: string; steps: string; traceparent: string | null }>) =>
    db.insertInto("sagas").values({
      id: given("id"),
      orderId: given("id"),
      steps: jsonFrom<Step[]>(given("steps")),
      runAt: secondsFromNow(leaseSeconds),
      traceparent: given("traceparent"),
    }),
);

/** For a new order. The saga is leased to the caller, who runs it after commit. */
export async function startCheckoutSaga(db: Db, id: string, steps: Step[]): Promise<Saga> {
  const traceparent = currentTraceparent() ?? null;
  await insertRow(db, { id, steps: JSON.stringify(steps), traceparent });
  return { id, orderId: id, steps, revision: 0, attempts: 0, failingSince: null, traceparent };
}

/** Starts a saga, or gives one new steps. It is leased to the caller, who runs it after commit. */
export function putSaga(db: Db, saga: Pick<Saga, "id" | "orderId" | "steps">): Promise<Saga> {
  const traceparent = currentTraceparent() ?? null;
  const work = {
    steps: json(saga.steps),
    runAt: secondsFromNow(leaseSeconds),
    traceparent,
    ...freshStart,
  };
  return db
    .insertInto("sagas")
    .values({ ...saga, ...work })
    .onConflict((conflict) =>
      conflict.column("id").doUpdateSet({ ...work, revision: sql`sagas.revision + 1` }),
    )
    .returning(columns)
    .executeTakeFirstOrThrow();
}

export function findSaga(db: Db, id: string): Promise<Saga | undefined> {
  return db.selectFrom("sagas").select(columns).where("id", "=", id).executeTakeFirst();
}

/** Taken after the order's own lock. */
export function lockSaga(db: Db, id: string): Promise<Saga | undefined> {
  return db.selectFrom("sagas").select(columns).where("id", "=", id).forUpdate().executeTakeFirst();
}

const leaseDue = compileOnce((db: Db, given: Given<{ limit: number }>) => {
  const due = db
    .selectFrom("sagas")
    .select("id")
    .where("runAt", "<=", now)
    .orderBy("runAt")
    .limit(given("limit"))
    .forUpdate()
    .skipLocked();
  return db
    .updateTable("sagas")
    .set({ runAt: secondsFromNow(leaseSeconds) })
    .where("id", "in", due)
    .returning(columns);
});

export function leaseDueSagas(db: Db, limit: number): Promise<Saga[]> {
  return leaseDue(db, { limit });
}

type Seen = Pick<Saga, "id" | "revision">;

const deleteIfUnmoved = compileOnce((db: Db, given: Given<Seen>) =>
  db
    .deleteFrom("sagas")
    .where("id", "=", given("id"))
    .where("revision", "=", given("revision"))
    .returning("id"),
);

const updateIfUnmoved = compileOnce(
  (db: Db, given: Given<Seen & { steps: string; pauseSeconds: number }>) =>
    db
      .updateTable("sagas")
      .set({
        steps: jsonFrom<Step[]>(given("steps")),
        revision: sql`revision + 1`,
        runAt: secondsFromNow(given("pauseSeconds")),
        ...freshStart,
      })
      .where("id", "=", given("id"))
      .where("revision", "=", given("revision"))
      .returning("id"),
);

/** Records that a step is done. False if someone else has moved the saga on since it was read. */
export async function advanceSaga(
  db: Db,
  { id, revision }: Saga,
  { steps, pauseSeconds = leaseSeconds }: { steps: Step[]; pauseSeconds?: number },
): Promise<boolean> {
  const changed = await (steps.length === 0
    ? deleteIfUnmoved(db, { id, revision })
    : updateIfUnmoved(db, { id, revision, steps: JSON.stringify(steps), pauseSeconds }));
  return changed.length === 1;
}

export async function postponeSaga(
  db: Db,
  { id, revision }: Saga,
  { seconds, lastError }: { seconds: number; lastError: string },
): Promise<void> {
  await db
    .updateTable("sagas")
    .set({
      lastError,
      runAt: secondsFromNow(seconds),
      attempts: sql`attempts + 1`,
      failingSince: sql`coalesce(failing_since, now())`,
    })
    .where("id", "=", id)
    .where("revision", "=", revision)
    .execute();
}

/** The new revision stops a runner that has just seen no news from going back to sleep. */
export const wakeAwaitingSaga = deferredWrite((db: Db, given: Given<{ orderId: string }>) =>
  db
    .updateTable("sagas")
    .set({ runAt: now, revision: sql`revision + 1` })
    .where("id", "=", given("orderId"))
    .where(sql`steps -> 0 ->> 'name'`, "=", "awaitPayment"),
);

export function leaseFailingSagas(db: Db, orderId: string): Promise<Saga[]> {
  return db
    .updateTable("sagas")
    .set({ runAt: secondsFromNow(leaseSeconds) })
    .where("orderId", "=", orderId)
    .where("failingSince", "is not", null)
    .returning(columns)
    .execute();
}

export function stuckSagas(db: Db, afterSeconds: number) {
  return db.selectFrom("sagas").where("failingSince", "<=", secondsFromNow(-afterSeconds));
}

export async function countStuckSagas(db: Db, afterSeconds: number): Promise<number> {
  const { count } = await stuckSagas(db, afterSeconds)
    .select(({ fn }) => fn.countAll().as("count"))
    .executeTakeFirstOrThrow();
  return Number(count);
}

export function findStuckSagas(db: Db, orderIds: string[], afterSeconds: number) {
  return stuckSagas(db, afterSeconds).selectAll().where(isAnyOf("orderId", orderIds)).execute();
}
