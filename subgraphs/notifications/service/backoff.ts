const minute = 60;
const hour = 60 * minute;

const waits = [
  5,
  30,
  2 * minute,
  10 * minute,
  30 * minute,
  hour,
  2 * hour,
  4 * hour,
  8 * hour,
  8 * hour,
];

/** How long mail or a webhook waits after its nth attempt failed. Undefined means giving up. */
export function secondsUntilRetry(attemptCount: number): number | undefined {
  return waits[attemptCount - 1];
}
