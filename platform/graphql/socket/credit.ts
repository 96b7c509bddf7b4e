import { z } from "zod";

// graphql-ws has no flow control, and to pause a shared socket for one slow reader would stall all
// the others on it. So a subscription may carry a grant in `extensions.credit`. The server then
// sends that many results and waits, until a ping carries another grant for the same stream. The
// wait reaches back to the source, which knows what was missed; nothing is dropped on the way.

export const grantShape = z.object({ stream: z.string(), results: z.int().positive() });

export type Grant = z.output<typeof grantShape>;

export interface Credit {
  add(results: number): void;
  /** Waits until a result may be sent, or the stream is aborted. */
  spend(): Promise<void>;
}

export function createCredit(results: number, signal: AbortSignal): Credit {
  let balance = results;
  let wake = () => {};
  signal.addEventListener("abort", () => wake());
  return {
    add(more) {
      balance += more;
      wake();
    },
    async spend() {
      if (balance === 0 && !signal.aborted) {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
      balance -= 1;
    },
  };
}
