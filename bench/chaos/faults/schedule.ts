import { createRandom, type Random } from "../../random.js";

/**
 * A cut's target is `clients`, whose next requests lose their connections once sent, `services`,
 * whose next writes to each other lose their answers, or a domain, whose connections to PostgreSQL
 * are ended.
 */
export interface Fault {
  kind: "kill" | "freeze" | "cut";
  target: string;
  /** It is due when the shopper with this number arrives. */
  at: number;
  /** How long a freeze lasts. */
  ms: number;
}

type Card = Pick<Fault, "kind" | "target">;

/** Where money and stock move. These come first, so that a short run has them all. */
const firstCards = [
  ...cards("kill", "orders payments inventory gateway nats postgres"),
  ...cards("freeze", "orders payments postgres"),
  ...cards("cut", "clients services orders"),
];

const otherCards = [
  ...cards("kill", "orders pricing carts catalog shipping customers notifications loyalty"),
  ...cards("freeze", "inventory pricing carts catalog shipping customers notifications loyalty"),
  ...cards("freeze", "gateway nats"),
  ...cards("cut", "clients clients services services payments inventory pricing customers"),
];

/** Longer than a saga's lease and an event's acknowledgement, so the work is handed out again. */
const longFreezeMs = 6000;

export function scheduleFaults(options: { seed: number; faults: number; checkouts: number }) {
  const { seed, faults, checkouts } = options;
  const random = createRandom(~seed);
  const dealt: Card[] = [];
  while (dealt.length < faults) {
    dealt.push(...shuffled(firstCards, random), ...shuffled(otherCards, random));
  }
  // The first shoppers all arrive at once, before there is anything to disturb.
  const first = Math.min(checkouts / 10, 100);
  const gap = (checkouts * 0.98 - first) / faults;
  let at = 0;
  return dealt.slice(0, faults).map((card, index): Fault => {
    // An outage holds the shoppers up, so faults overlap only if they are due together.
    if (index === 0 || random.chance(0.45)) {
      at = Math.floor(first + gap * (index + random.between(0, 99) / 100));
    }
    return { ...card, at, ms: random.chance(0.12) ? longFreezeMs : random.between(200, 1500) };
  });
}

function cards(kind: Fault["kind"], targets: string): Card[] {
  return targets.split(" ").map((target) => ({ kind, target }));
}

function shuffled<Item>(items: Item[], random: Random): Item[] {
  const result: Item[] = [];
  for (const item of items) {
    result.splice(random.between(0, result.length), 0, item);
  }
  return result;
}
