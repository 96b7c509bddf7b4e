import { createRandom, type Random } from "../../random.js";
import type { Card } from "./told.js";

/** Each run of this many checkouts fights over its own scarce variant and its own code. */
export const checkoutsPerRush = 50;
export const plentifulCount = 12;

export type Sequel =
  | "none"
  | "cancel"
  | "cancel-at-once"
  | "ship"
  | "refund"
  | "refund-one"
  | "ship-then-refund"
  | "ship-against-cancel"
  | "refund-against-cancel";

/** What one shopper will do. It depends on the seed and the shopper's number alone. */
export interface Plan {
  number: number;
  rush: number;
  plentiful: { index: number; quantity: number };
  scarceQuantity: number;
  usesCode: boolean;
  /** Absent for a guest. */
  customer?: number;
  moves: boolean;
  card: Card;
  passesChallenge: boolean;
  /** A second checkout of the cart at the same moment: a double click, or another tab. */
  twin: "none" | "same-key" | "other-key";
  sequel: Sequel;
}

export function planOf(seed: number, number: number): Plan {
  const random = createRandom(Math.imul(seed, 1_000_003) + number);
  const isCustomer = random.chance(0.35);
  return {
    number,
    rush: Math.floor(number / checkoutsPerRush),
    plentiful: { index: random.between(0, plentifulCount - 1), quantity: random.between(1, 3) },
    scarceQuantity: random.chance(0.16) ? random.between(1, 2) : 0,
    usesCode: random.chance(0.16),
    customer: isCustomer ? random.between(0, 9999) : undefined,
    moves: isCustomer && random.chance(0.2),
    card: draw(random, [
      ["ok", 74],
      ["lost-reply", 12],
      ["challenge", 8],
      ["decline", 6],
    ]),
    passesChallenge: random.chance(0.75),
    twin: draw(random, [
      ["none", 92],
      ["same-key", 4],
      ["other-key", 4],
    ]),
    sequel: draw(random, [
      ["none", 74],
      ["cancel", 3],
      ["cancel-at-once", 4],
      ["ship", 5],
      ["refund", 3],
      ["refund-one", 4],
      ["ship-then-refund", 3],
      ["ship-against-cancel", 2],
      ["refund-against-cancel", 2],
    ]),
  };
}

function draw<const Choice>(random: Random, weights: [Choice, number][]): Choice {
  return random.pick(weights.flatMap(([choice, weight]) => Array<Choice>(weight).fill(choice)));
}
