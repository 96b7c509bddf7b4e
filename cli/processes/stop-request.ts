import { once } from "node:events";

/**
 * Aborts when this process is told to stop. Asking again changes nothing: under npm, one Ctrl-C
 * arrives twice.
 */
export function listenForStop(): AbortSignal {
  const stop = new AbortController();
  for (const event of ["SIGINT", "SIGTERM", "SIGHUP", "disconnect"]) {
    process.on(event, () => stop.abort());
  }
  return stop.signal;
}

export async function whenAborted(signal: AbortSignal): Promise<undefined> {
  if (!signal.aborted) {
    await once(signal, "abort");
  }
}
