import { z } from "zod";
import { anyone } from "#platform/auth/principal";
import { cursorInput, pageByIdInput, pageSizeInput, toPage } from "#platform/db/page";
import type { Runtime } from "#platform/domain/runtime";
import { method } from "#platform/rpc/method";
import { idBatchInput, idInput } from "#platform/validation/ids";
import { idempotencyKeyInput } from "#platform/validation/text";
import { findCollection, findMemberships, listCollections } from "./collection-store.js";
import { createCollection, deleteCollection, updateCollection } from "./edit-collection.js";
import { collectionInput, idOrHandleInput, onlyKeyOf } from "./inputs.js";
import { listCollectionProducts } from "./list-collection-products.js";
import { toProductMessage } from "./messages.js";
import type { Tables } from "./tables.js";
import { viewerOf } from "./viewer.js";

export function createCollectionHandlers({ database, settings }: Runtime<Tables>) {
  return {
    getCollection: method({
      allow: anyone,
      input: idOrHandleInput,
      handle: async (input) => ({
        collection: await findCollection(database.sql, onlyKeyOf(input)),
      }),
    }),
    listCollections: method({
      allow: anyone,
      input: z.object(pageByIdInput),
      async handle(input) {
        const rows = await listCollections(database.sql, input);
        const { nodes, pageInfo } = toPage(rows, input.first, ({ id }) => id);
        return { collections: nodes, pageInfo };
      },
    }),
    batchListCollectionProducts: method({
      allow: anyone,
      input: z.object({
        collectionIds: idBatchInput,
        first: pageSizeInput,
        after: cursorInput(z.int32()),
      }),
      async handle(input, call) {
        const found = await listCollectionProducts(database.sql, input, viewerOf(call));
        const pages = found.map(({ products, ...page }) => ({
          ...page,
          products: products.map((product) => toProductMessage(product, settings.STOA_CURRENCY)),
        }));
        return { pages };
      },
    }),
    batchGetMemberships: method({
      allow: anyone,
      input: z.object({ productIds: idBatchInput }),
      handle: async ({ productIds }, call) => ({
        memberships: await findMemberships(database.sql, productIds, viewerOf(call)),
      }),
    }),
    createCollection: method({
      allow: ["staff"],
      staff: ["CATALOG"],
      input: z.object({
        collection: collectionInput,
        idempotencyKey: idempotencyKeyInput.optional(),
      }),
      handle: async ({ collection, idempotencyKey }) => ({
        collection: await createCollection(database, collection, idempotencyKey),
      }),
    }),
    updateCollection: method({
      allow: ["staff"],
      staff: ["CATALOG"],
      input: z.object({ id: idInput, collection: collectionInput }),
      handle: async ({ id, collection }) => ({
        collection: await updateCollection(database, id, collection),
      }),
    }),
    deleteCollection: method({
      allow: ["staff"],
      staff: ["CATALOG"],
      input: z.object({ id: idInput }),
      handle: async ({ id }) => ({ collection: await deleteCollection(database, id) }),
    }),
  };
}
