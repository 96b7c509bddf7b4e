import { useEffect, useState, useSyncExternalStore } from "react";
import { defer, filter, map, repeat, takeWhile, tap, timer } from "rxjs";
import { client } from "../api/client.js";
import { type OrderPageFragment, OrderUpdatedDocument } from "../operations.generated.js";

const longestPauseMs = 15_000;

/** The order as it changes. A browser has six connections to a host, so a hidden tab gives its up. */
export function useLiveOrder(id: string) {
  const [page, setPage] = useState<OrderPageFragment>();
  const [isLive, setLive] = useState(false);
  const isWatched = useSyncExternalStore(onAttentionChange, () => !document.hidden);

  useEffect(() => {
    if (!isWatched) {
      return;
    }
    const updates = followOrder(id, setLive).subscribe(setPage);
    return () => updates.unsubscribe();
  }, [id, isWatched]);

  return { page, isLive };
}

/** Each connection starts with the order as it is, so nothing is missed between two of them. */
function followOrder(id: string, setLive: (isLive: boolean) => void) {
  let failures = 0;
  return defer(() =>
    client.subscribe({ query: OrderUpdatedDocument, variables: { id }, fetchPolicy: "no-cache" }),
  ).pipe(
    takeWhile(({ error }) => !error),
    map(({ data }) => data?.orderUpdated),
    filter((page) => page !== undefined && page !== null),
    // A domain that comes back sends no update, so a page with a gap is asked for again.
    takeWhile(({ degraded }) => degraded.length === 0, true),
    tap({
      next({ degraded }) {
        failures = degraded.length === 0 ? 0 : failures;
        setLive(true);
      },
      complete: () => setLive(false),
    }),
    repeat({
      delay: () =>
        timer(Math.min(longestPauseMs, 500 * 2 ** failures++) * (0.5 + Math.random() / 2)),
    }),
  );
}

function onAttentionChange(notify: () => void): () => void {
  document.addEventListener("visibilitychange", notify);
  return () => document.removeEventListener("visibilitychange", notify);
}
