import { readFileSync } from "node:fs";
import { expect, it, onTestFinished } from "vitest";
import { CatalogService } from "#proto/catalog/v1/catalog_pb";
import { startShop } from "#test/shop";

it("packs the variants of products that were stored without the list", async () => {
  const shop = await startShop({ components: ["catalog"] });
  onTestFinished(shop.dispose);
  const catalog = shop.rpc(CatalogService, shop.staffToken);
  const prices = [
    { amount: "1234.56", currency: "USD" },
    { amount: "5", currency: "JPY" },
  ];
  const variants = ["S", 'L "tall"'].map((value, index) => ({
    options: [
      { name: "Size", value },
      { name: "Cut", value: "Étroit" },
    ],
    prices,
    ...(index === 0
      ? { sku: "ONE", weightGrams: 7, taxable: false, image: { url: "https://example.com/a.png" } }
      : {}),
  }));
  const { product } = await catalog.createProduct({ product: { title: "Shirt", variants } });
  expect((await catalog.getProduct({ id: product.id })).product).toEqual(product);

  await shop.sql("catalog", "alter table products drop column variant_list");
  await shop.sql(
    "catalog",
    readFileSync(new URL("migrations/0004-variant-lists.sql", import.meta.url), "utf8"),
  );
  expect((await catalog.getProduct({ id: product.id })).product).toEqual(product);
});
