import { deferredWrite, type Given } from "#platform/db/compile-once";
import { consumer, replacesUpTo } from "#platform/events/consumer";
import { StockChangedSchema } from "#proto/inventory/v1/inventory_pb";
import { RatingChangedSchema } from "#proto/reviews/v1/reviews_pb";
import type { Db, Tables } from "../tables.js";

const saveStock = deferredWrite(
  (db: Db, given: Given<Tables["variantStock"] & { upTo: number }>) => {
    const state = { version: given("version"), inStock: given("inStock") };
    return db
      .insertInto("variantStock")
      .values({ ...state, variantId: given("variantId") })
      .onConflict((conflict) =>
        conflict
          .column("variantId")
          .doUpdateSet(state)
          .where("variantStock.version", "<=", given("upTo")),
      );
  },
);

/** They write their own tables only, so they need no turn at the catalog's lock. */
export const replicaConsumers = [
  consumer<Tables, typeof StockChangedSchema>({
    name: "stock",
    event: StockChangedSchema,
    isBatched: true,
    async handle({ sql: db }, { stock, version }, origin) {
      if (stock) {
        const { variantId, inStock } = stock;
        await saveStock(db, { variantId, version, inStock, upTo: replacesUpTo(version, origin) });
      }
    },
  }),
  consumer<Tables, typeof RatingChangedSchema>({
    name: "ratings",
    event: RatingChangedSchema,
    async handle({ sql: db }, { productId, version, count, sum }, origin) {
      await db
        .insertInto("ratings")
        .values({ productId, version, count, sum })
        .onConflict((conflict) =>
          conflict
            .column("productId")
            .doUpdateSet({ version, count, sum })
            .where("ratings.version", "<=", replacesUpTo(version, origin)),
        )
        .execute();
    },
  }),
];
