export interface Queue<Item> extends AsyncIterable<Item> {
  push(item: Item): void;
  /** The reader still gets what is waiting. */
  end(): void;
}

/**
 * Carries items from callbacks to one reader. Past `limit` the oldest is dropped, so a slow reader
 * costs bounded memory and still ends on the latest. An abort ends it at once.
 */
export function createQueue<Item>(options: {
  limit: number;
  signal?: AbortSignal;
  onDrop?(): void;
}): Queue<Item> {
  const { limit, signal, onDrop } = options;
  const waiting: Item[] = [];
  let hasEnded = false;
  let wake = () => {};

  function end(): void {
    hasEnded = true;
    wake();
  }

  return {
    end,
    push(item) {
      if (waiting.push(item) > limit) {
        waiting.shift();
        onDrop?.();
      }
      wake();
    },
    async *[Symbol.asyncIterator]() {
      signal?.addEventListener("abort", end);
      try {
        while (!signal?.aborted && (waiting.length > 0 || !hasEnded)) {
          if (waiting.length === 0) {
            await new Promise<void>((resolve) => {
              wake = resolve;
            });
          } else {
            yield* waiting.splice(0, 1);
          }
        }
      } finally {
        signal?.removeEventListener("abort", end);
      }
    },
  };
}
