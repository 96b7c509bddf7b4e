import { type SharedRead, shareReads } from "#platform/db/shared-reads";
import type { Product } from "#proto/catalog/v1/catalog_pb";
import type { Key } from "./inputs.js";
import { toProductMessage } from "./messages.js";
import { findProductsBy } from "./product-store.js";
import type { Db } from "./tables.js";
import { publicViewer, staffViewer, type Viewer } from "./viewer.js";

/** Gives those products that the viewer may see, in the order of `values`. */
export type ProductReader = (
  column: Key["column"],
  values: string[],
  viewer: Viewer,
) => Promise<Product[]>;

/** Reads for requests that come together share a statement, but only among equal viewers. */
export function createProductReader(db: Db, shopCurrency: string): ProductReader {
  function share(column: Key["column"], viewer: Viewer): SharedRead<Product> {
    async function read(values: string[]): Promise<Product[]> {
      const products = await findProductsBy[column](db, values, viewer);
      return products.map((product) => toProductMessage(product, shopCurrency));
    }
    return shareReads(read, (product) => product[column]);
  }

  const readsFor = (viewer: Viewer) => ({
    id: share("id", viewer),
    handle: share("handle", viewer),
  });
  const forStaff = readsFor(staffViewer);
  const forPublic = readsFor(publicViewer);

  return async (column, values, { seesUnpublished }) => {
    const found = await (seesUnpublished ? forStaff : forPublic)[column](values);
    return values.map((value) => found.get(value)).filter((product) => product !== undefined);
  };
}
