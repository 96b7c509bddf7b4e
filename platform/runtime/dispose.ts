/** Stops what was started. Whatever starts something returns one. */
export type Dispose = () => Promise<void>;

/**
 * Runs `start`, which registers what it starts. The result stops those things in reverse order,
 * and so does a failure halfway.
 */
export async function startAll(
  start: (onDispose: (dispose: () => unknown) => void) => Promise<void>,
): Promise<Dispose> {
  const started: (() => unknown)[] = [];
  async function disposeAll(): Promise<void> {
    for (const dispose of started.splice(0).reverse()) {
      await dispose();
    }
  }
  try {
    await start((dispose) => started.push(dispose));
  } catch (error) {
    await disposeAll();
    throw error;
  }
  return disposeAll;
}
