const tickMs = 250;
const ticksBeforeProbe = 2;

export interface Liveness {
  /** Starts listening for silence. It stops by itself once nothing waits. */
  watch(): void;
  /** Any outcome but a timeout: a reply, an error, or a refused connection. */
  heard(): void;
  dispose(): void;
}

/**
 * Tells a frozen process from a slow one, which a timeout cannot: the slow one still answers other
 * calls, or a probe. Silence is counted in ticks, so a stall of this process is not held against it.
 */
export function createLiveness(options: {
  silenceMs(): number;
  isAwaited(): boolean;
  /** Resolves to false if it timed out. */
  probe(): Promise<boolean>;
  onSilence(): void;
  onReturn(): void;
}): Liveness {
  const { silenceMs, isAwaited, probe, onSilence, onReturn } = options;
  let timer: NodeJS.Timeout | undefined;
  let quietTicks = 0;
  let isSilent = false;
  let isProbing = false;

  function heard(): void {
    quietTicks = 0;
    if (isSilent) {
      isSilent = false;
      onReturn();
    }
  }

  async function sendProbe(): Promise<void> {
    isProbing = true;
    const hasAnswered = await probe();
    isProbing = false;
    if (hasAnswered) {
      heard();
    }
  }

  function stop(): void {
    clearInterval(timer);
    timer = undefined;
    quietTicks = 0;
  }

  function tick(): void {
    if (!isSilent && !isAwaited()) {
      stop();
      return;
    }
    quietTicks += 1;
    if (quietTicks >= ticksBeforeProbe && !isProbing) {
      void sendProbe();
    }
    if (!isSilent && quietTicks * tickMs >= silenceMs()) {
      isSilent = true;
      onSilence();
    }
  }

  return {
    heard,
    watch() {
      timer ??= setInterval(tick, tickMs).unref();
    },
    dispose: stop,
  };
}
