import { descriptionText } from "./description.js";
import { fold, truncate } from "./fold.js";
import type { Product } from "./product.js";

export interface SearchColumns {
  /** Also what the title sort goes by. */
  searchTitle: string;
  /** SKUs, vendor and tags, each on a line of its own. */
  searchKeywords: string;
  /** All that a search looks in. */
  searchText: string;
}

export function searchColumnsOf(product: Product): SearchColumns {
  const title = fold(product.title);
  const skus = product.variants.map(({ sku }) => sku);
  const keywords = [...skus, product.vendor, ...product.tags].filter((word) => word !== null);
  const searchKeywords = `\n${keywords.map(fold).join("\n")}\n`;
  return {
    // Folding can lengthen text, and an index entry has a size limit.
    searchTitle: truncate(title, 255),
    searchKeywords,
    searchText: `${title}${searchKeywords}${fold(descriptionText(product.descriptionHtml))}`,
  };
}
