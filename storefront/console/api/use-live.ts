import type { OperationVariables, TypedDocumentNode } from "@apollo/client";
import { useEffect, useRef, useState, useSyncExternalStore } from "react";
import { client } from "./client.js";

const reconnectMilliseconds = 2000;
const restMilliseconds = 500;

/**
 * Calls `refresh` after a subscription's events, one call at a time, and subscribes again whenever
 * the stream ends. Gives false while it is broken.
 */
export function useLive<Variables extends OperationVariables>(
  query: TypedDocumentNode<unknown, Variables>,
  variables: Variables,
  refresh: () => Promise<unknown>,
): boolean {
  const [isLive, setIsLive] = useState(true);
  const latestRefresh = useRef(refresh);
  useEffect(() => {
    latestRefresh.current = refresh;
  });
  const key = JSON.stringify(variables);
  // A browser opens six connections to a host, so tabs in the background must not each hold one.
  const isVisible = useSyncExternalStore(onVisibilityChange, () => !document.hidden);

  useEffect(() => {
    if (!isVisible) {
      return undefined;
    }
    const refreshes = inTurn(() => latestRefresh.current());
    let timer: number | undefined;
    let stream = open();

    function open() {
      const variables: Variables = JSON.parse(key);
      return client.subscribe({ query, variables, fetchPolicy: "no-cache" }).subscribe({
        next({ error }) {
          if (!error) {
            refreshes.ask();
          }
        },
        complete() {
          setIsLive(false);
          timer = window.setTimeout(reopen, reconnectMilliseconds);
        },
      });
    }

    function reopen() {
      stream = open();
      // A stream with nothing to say is known to work only by not having ended.
      timer = window.setTimeout(() => setIsLive(!stream.closed), reconnectMilliseconds / 2);
    }

    setIsLive(true);
    return () => {
      clearTimeout(timer);
      stream.unsubscribe();
      refreshes.stop();
    };
  }, [query, key, isVisible]);

  return isLive;
}

/** However often it is asked while it works or rests, it works once more afterwards. */
function inTurn(work: () => Promise<unknown>) {
  let isWanted = false;
  let isWorking = false;

  async function ask(): Promise<void> {
    isWanted = true;
    if (isWorking) {
      return;
    }
    isWorking = true;
    while (isWanted) {
      isWanted = false;
      await work();
      await new Promise((resolve) => setTimeout(resolve, restMilliseconds));
    }
    isWorking = false;
  }

  function stop(): void {
    isWanted = false;
  }

  return { ask, stop };
}

function onVisibilityChange(listener: () => void): () => void {
  document.addEventListener("visibilitychange", listener);
  return () => document.removeEventListener("visibilitychange", listener);
}
