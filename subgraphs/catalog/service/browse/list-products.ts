import { type PageRequest, toPage } from "#platform/db/page";
import type { Db } from "../tables.js";
import type { Viewer } from "../viewer.js";
import { correctSpelling } from "./correct-spelling.js";
import type { Filter } from "./filter.js";
import { checkCursor, effectiveSort, isPriceSort, type Position, type Sort } from "./position.js";
import { type Place, readSection } from "./read-section.js";
import { type Correction, compileSearch } from "./search-query.js";
import { type OpenSection, sectionsOf } from "./sections.js";

export interface Listing extends PageRequest<Position> {
  filter: Filter;
  sort?: Sort;
  viewer: Viewer;
}

export async function listProductIds(db: Db, listing: Listing) {
  const { filter, after, first } = listing;
  const sort = effectiveSort(listing.sort, filter.search);
  const currency = isPriceSort(sort) ? filter.currency : undefined;
  const corrections = await correctionsFor(db, listing);
  const search = filter.search ? compileSearch(filter.search, corrections ?? []) : undefined;
  const sections = sectionsOf(sort, filter, search);
  if (after) {
    checkCursor(after, { sort, currency, sectionCount: sections.length });
  }
  const places = await readPlaces(db, sections, listing);
  const positionOf = (place: Place) => ({ sort, currency, ...place, corrections });
  const { nodes, pageInfo } = toPage(places, first, positionOf);
  return { ids: nodes.map(({ id }) => id), pageInfo };
}

async function correctionsFor(db: Db, listing: Listing): Promise<Correction[] | undefined> {
  const { filter, after, viewer } = listing;
  if (!filter.search) {
    return undefined;
  }
  return after?.corrections ?? correctSpelling(db, filter.search, viewer);
}

/** Up to `first + 1` places, from the cursor's section on. */
async function readPlaces(db: Db, sections: OpenSection[], listing: Listing) {
  const { after, first, viewer } = listing;
  let places: (Place & { section: number })[] = [];
  for (
    let index = after?.section ?? 0;
    index < sections.length && places.length <= first;
    index++
  ) {
    const section = await sections[index]?.(db);
    if (!section) {
      continue;
    }
    const found = await readSection(db, {
      ...section,
      viewer,
      after: index === after?.section ? after : undefined,
      limit: first + 1 - places.length,
    });
    places = places.concat(found.map(({ key, id }) => ({ key, id, section: index })));
  }
  return places;
}
