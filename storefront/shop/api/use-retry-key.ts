import { useRef } from "react";
import { v4 as randomKey } from "uuid";

/** Gives work an idempotency key, which stays the same until that input has had an answer. */
export function useRetryKey() {
  const unanswered = useRef<{ input: string; key: string }>();
  return async <Result>(given: object, work: (key: string) => Promise<Result>) => {
    const input = JSON.stringify(given);
    const key = unanswered.current?.input === input ? unanswered.current.key : randomKey();
    unanswered.current = { input, key };
    const result = await work(key);
    unanswered.current = undefined;
    return result;
  };
}
