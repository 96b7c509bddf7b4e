export interface DemoProduct {
  handle: string;
  title: string;
  description: string;
  productType: string;
  tags: string[];
  /** Whole US dollars. Prices in other currencies are made from them. */
  dollars: number;
  wasDollars?: number;
  /** Zero for what is not sent by post. */
  grams: number;
  /** It has a variant for each combination of these values. */
  options?: Record<string, string[]>;
  /** What some option values add to the price. */
  extraDollars?: Record<string, number>;
  /** Plentiful when absent. */
  stock?: "sold out" | "untracked" | "backorder";
}

export interface DemoCollection {
  handle: string;
  title: string;
  description: string;
  /** Of all its products. */
  vendor: string;
  products: DemoProduct[];
}
