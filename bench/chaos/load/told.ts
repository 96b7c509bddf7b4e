// What the clients asked for and were told. None of it is read from the shop's databases.

export interface Units {
  variantId: string;
  quantity: number;
}

export type Card = "ok" | "decline" | "challenge" | "lost-reply";

/** `unknown` is for a request that was never answered, and so may have gone either way. */
type Verdict = "done" | "refused" | "unknown";

export interface Command {
  kind: "cancel" | "ship" | "refund";
  key: string;
  verdict: Verdict;
}

/** Everything that was said under one checkout key. */
export interface Purchase {
  key: string;
  cartId: string;
  lines: Units[];
  card: Card;
  /** Whether the buyer's bank lets the payment through, after a challenge if there is one. */
  isApproved: boolean;
  /** One for each answer that gave an order. The total is in cents. */
  orders: { id: string; total: number }[];
  /** The first error code of each answer that refused. */
  refusals: string[];
  wasConfirmed: boolean;
  commands: Command[];
}

export interface Customer {
  id: string;
  /** The last acknowledged first line of the address, and any that went unanswered. */
  street: string;
  unansweredStreets: string[];
}

export interface Told {
  variants: { id: string; stock: number; isScarce: boolean }[];
  codes: { code: string; limit: number }[];
  customers: Customer[];
  purchases: Purchase[];
  addressChanges: number;
  /** Answers that no outage explains. */
  surprises: string[];
}
