import { type PageRequest, toPage } from "#platform/db/page";
import { listMembers } from "./collection-store.js";
import { findProductsBy } from "./product-store.js";
import type { Db, Tables } from "./tables.js";
import type { Viewer } from "./viewer.js";

/** One page for each collection, in two statements however many there are. */
export async function listCollectionProducts(
  db: Db,
  page: PageRequest<number> & { collectionIds: string[] },
  viewer: Viewer,
) {
  const members = await listMembers(db, page, viewer);
  const productIds = new Set(members.map(({ productId }) => productId));
  const products = await findProductsBy.id(db, [...productIds], viewer);
  const productsById = new Map(products.map((product) => [product.id, product]));
  const byCollection = new Map<string, Tables["memberships"][]>(
    page.collectionIds.map((id) => [id, []]),
  );
  for (const member of members) {
    byCollection.get(member.collectionId)?.push(member);
  }
  return [...byCollection].map(([collectionId, rows]) => {
    const { nodes, pageInfo } = toPage(rows, page.first, ({ position }) => position);
    const found = nodes.flatMap(({ productId }) => productsById.get(productId) ?? []);
    return { collectionId, products: found, pageInfo };
  });
}
