import { consumer, replacesUpTo } from "#platform/events/consumer";
import { StockChangedSchema } from "#proto/inventory/v1/inventory_pb";
import { RatingChangedSchema } from "#proto/reviews/v1/reviews_pb";
import type { Tables } from "../tables.js";

/** They write their own tables only, so they need no turn at the catalog's lock. */
export const replicaConsumers = [
  consumer<Tables, typeof StockChangedSchema>({
    name: "stock",
    event: StockChangedSchema,
    isBatched: true,
    async handle({ sql: db }, { stock, version }, origin) {
      if (!stock) {
        return;
      }
      const { variantId, inStock } = stock;
      await db
        .insertInto("variantStock")
        .values({ variantId, version, inStock })
        .onConflict((conflict) =>
          conflict
            .column("variantId")
            .doUpdateSet({ version, inStock })
            .where("variantStock.version", "<=", replacesUpTo(version, origin)),
        )
        .execute();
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
