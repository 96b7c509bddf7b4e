import { useState } from "react";
import type { AddressInput, CheckoutInput } from "../operations.generated.js";

const storageKey = "stoa-checkout";

/** What the buyer has entered. It lasts as long as the tab, so a reload or a decline loses nothing. */
export interface Draft {
  email?: string;
  /** Absent while a customer keeps their default address. */
  address?: AddressInput;
  methodId?: string;
  /** A checkout that was sent and has had no answer, with its idempotency key. */
  unanswered?: CheckoutInput;
}

export type ChangeDraft = (changes: Partial<Draft>) => void;

export function useDraft(): [Draft, ChangeDraft] {
  const [state] = useState(() => ({ latest: readDraft() }));
  const [draft, setDraft] = useState(state.latest);

  function change(changes: Partial<Draft>): void {
    state.latest = { ...state.latest, ...changes };
    withStorage((storage) => storage.setItem(storageKey, JSON.stringify(state.latest)));
    setDraft(state.latest);
  }

  return [draft, change];
}

export function forgetDraft(): void {
  withStorage((storage) => storage.removeItem(storageKey));
}

function readDraft(): Draft {
  return withStorage((storage) => JSON.parse(storage.getItem(storageKey) ?? "{}")) ?? {};
}

/** A browser may refuse storage. Checkout still works then, but starts afresh after a reload. */
function withStorage<Result>(use: (storage: Storage) => Result): Result | undefined {
  try {
    return use(sessionStorage);
  } catch {
    return undefined;
  }
}
