import type { Work } from "./work.js";

/** Each connection starts anew as soon as it has its answer. What is under way at the end counts. */
export async function drive(work: Work, limit: { seconds: number; signal: AbortSignal }) {
  const latencies: number[] = [];
  const started = performance.now();
  const end = started + limit.seconds * 1000;
  await inParallel(work.connections, async () => {
    limit.signal.throwIfAborted();
    const sent = performance.now();
    await work.perform();
    const answered = performance.now();
    latencies.push(answered - sent);
    return answered < end;
  });
  return { latencies, seconds: (performance.now() - started) / 1000 };
}

/** Calls `task` with each number below `count`, a few at a time. */
export async function repeat(
  { count, atOnce, signal }: { count: number; atOnce: number; signal: AbortSignal },
  task: (index: number) => Promise<unknown>,
): Promise<void> {
  let next = 0;
  await inParallel(atOnce, async () => {
    signal.throwIfAborted();
    if (next < count) {
      await task(next++);
    }
    return next < count;
  });
}

/** Each lane steps until it gives false. A failure stops them all, and is thrown once they have. */
async function inParallel(lanes: number, step: () => Promise<boolean>): Promise<void> {
  const failures: unknown[] = [];
  async function runLane(): Promise<void> {
    try {
      while (failures.length === 0 && (await step())) {}
    } catch (error) {
      failures.push(error);
    }
  }
  await Promise.all(Array.from({ length: lanes }, runLane));
  if (failures.length > 0) {
    throw failures[0];
  }
}
