import { useEffect, useRef } from "react";

const pauseMilliseconds = 2000;

/** Reads again a moment after each answer, so that slow ones never overlap. A hidden tab rests. */
export function usePolling({ refresh }: { refresh(): Promise<unknown> }): void {
  const latest = useRef(refresh);
  useEffect(() => {
    latest.current = refresh;
  });

  useEffect(() => {
    let isActive = true;
    let timer = setTimeout(poll, pauseMilliseconds);
    async function poll(): Promise<void> {
      if (!document.hidden) {
        await latest.current();
      }
      if (isActive) {
        timer = setTimeout(poll, pauseMilliseconds);
      }
    }
    return () => {
      isActive = false;
      clearTimeout(timer);
    };
  }, []);
}
