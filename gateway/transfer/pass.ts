import type { Findings } from "./findings.js";
import type { Shop } from "./shop.js";
import type { Tally } from "./tally.js";

/** One trip through a file: first a dry run that checks it, and then the one that writes. */
export interface Pass {
  shop: Shop;
  dryRun: boolean;
  findings: Findings;
  tally: Tally;
}
