import { type Outcome, withPaths } from "../api/client.js";
import type { Entries } from "../form/entries.js";
import { Input } from "../form/inputs.js";
import type { LineFragment, LineQuantityInput } from "../operations.generated.js";
import { nameOf } from "./order-rules.js";

/** A line, and how many of its units can be chosen. */
export interface Offer {
  line: LineFragment;
  most: number;
}

export function offersOf(lines: LineFragment[], mostOf: (line: LineFragment) => number): Offer[] {
  return lines.map((line) => ({ line, most: mostOf(line) })).filter(({ most }) => most > 0);
}

export function UnitInputs({ offers, startsFull }: { offers: Offer[]; startsFull?: boolean }) {
  return (
    <div className="units">
      {offers.map(({ line, most }) => (
        <Input
          key={line.id}
          name={`lines.${line.id}`}
          label={nameOf(line)}
          hint={`Up to ${most}`}
          inputMode="numeric"
          initial={startsFull ? most : 0}
        />
      ))}
    </div>
  );
}

export function readUnits(entries: Entries, offers: Offer[]): LineQuantityInput[] {
  return offers.flatMap(({ line, most }) => {
    const quantity = entries.optionalInteger(`lines.${line.id}`) ?? 0;
    if (quantity < 0 || quantity > most) {
      entries.refuse(`lines.${line.id}`, `Use a number from 0 to ${most}.`);
    }
    return quantity === 0 ? [] : [{ lineId: line.id, quantity }];
  });
}

/** The server counts the lines that were sent, and the form knows them by id. */
export function besideUnits(outcome: Outcome, sent: LineQuantityInput[]): Outcome {
  return withPaths(outcome, (path) =>
    path.replace(/lines\.(\d+)/, (_match, index) => `lines.${sent[Number(index)]?.lineId}`),
  );
}
