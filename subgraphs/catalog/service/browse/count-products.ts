import type { MessageInitShape } from "@bufbuild/protobuf";
import type { EnumName } from "#platform/rpc/enums";
import type { CountProductsResponseSchema, ProductCount } from "#proto/catalog/v1/browse_pb";
import type { Db } from "../tables.js";
import type { Viewer } from "../viewer.js";
import { allHold, type Condition, conditionsOf, isListedFor, matches } from "./conditions.js";
import { correctSpelling } from "./correct-spelling.js";
import {
  countAll,
  countInStock,
  countOptionValues,
  countPriceBands,
  countValues,
} from "./count-store.js";
import { optionFacetsOf, withSelection } from "./facets.js";
import { type Filter, optionNamesOf } from "./filter.js";
import { compileSearch } from "./search-query.js";

type Count = EnumName<typeof ProductCount>;
type Counts = MessageInitShape<typeof CountProductsResponseSchema>;

interface Counting {
  db: Db;
  filter: Filter;
  /** The whole filter as a condition, with these parts of it replaced. */
  where(replaced?: Partial<Filter>): Condition;
}

export async function countProducts(
  db: Db,
  { filter, counts, viewer }: { filter: Filter; counts: Count[]; viewer: Viewer },
): Promise<Counts> {
  const always = [isListedFor(viewer)];
  if (filter.search) {
    const corrections = await correctSpelling(db, filter.search, viewer);
    always.push(matches(compileSearch(filter.search, corrections).all));
  }
  const where: Counting["where"] = (replaced) =>
    allHold([...always, ...conditionsOf({ ...filter, ...replaced })]);
  const answer: Counts = {};
  // One at a time, so that a page of facets takes one connection from carts and checkout.
  for (const count of new Set<Count>(counts.length > 0 ? counts : ["TOTAL"])) {
    Object.assign(answer, await counters[count]({ db, filter, where }));
  }
  return answer;
}

const counters: Record<Count, (counting: Counting) => Promise<Counts>> = {
  TOTAL: async ({ db, where }) => ({ total: await countAll(db, where()) }),
  VENDORS: async (counting) => ({ vendors: await valueFacet(counting, "vendors") }),
  PRODUCT_TYPES: async (counting) => ({ productTypes: await valueFacet(counting, "productTypes") }),
  TAGS: async (counting) => ({ tags: await valueFacet(counting, "tags") }),
  OPTIONS: async (counting) => ({ options: await optionFacets(counting) }),
  async PRICES({ db, filter, where }) {
    const anyPrice = where({ minPrice: undefined, maxPrice: undefined });
    return { prices: await countPriceBands(db, anyPrice, filter.currency) };
  },
  async AVAILABILITY({ db, where }) {
    const { total, inStock } = await countInStock(db, where({ inStock: undefined }));
    return { inStock, outOfStock: total - inStock };
  },
};

async function valueFacet(
  { db, filter, where }: Counting,
  facet: "vendors" | "productTypes" | "tags",
) {
  const selected = filter[facet];
  return withSelection(
    await countValues(db, where({ [facet]: [] }), { facet, selected }),
    selected,
  );
}

/** Each option is a facet of its own: choosing a size narrows the colours, and not the sizes. */
async function optionFacets({ db, filter, where }: Counting) {
  const selected = filter.options;
  const names = optionNamesOf(selected);
  const counted = await countOptionValues(db, where(), { except: names });
  for (const name of names) {
    const others = where({ options: selected.filter((option) => option.name !== name) });
    counted.push(...(await countOptionValues(db, others, { only: name, selected })));
  }
  return optionFacetsOf(counted, selected);
}
