import { degradedIn, type Section } from "#platform/bff/degraded";
import { ProductDocument, type ProductQuery } from "../operations.generated.js";
import type { QueryResolvers } from "../types.generated.js";
import { toCard } from "./product-card.js";

type Product = NonNullable<ProductQuery["product"]>;

export const product: QueryResolvers["product"] = async (_root, args, { gateway, call }) => {
  const answer = await gateway.query(ProductDocument, args, call);
  const found = answer.require("product");
  return found && toProductScreen(found, degradedIn(answer));
};

export function toProductScreen(product: Product, degraded: Section[]) {
  const { images, options, variants } = product;
  return {
    ...product,
    picture: images[0],
    imageAlt: images[0]?.alt,
    currency: variants.find(({ price }) => price)?.price?.currency,
    optionNames: options.map(({ name }) => name),
    variants: variants.map((variant) => toVariant(variant, product)),
    rating: product.rating?.average,
    reviewCount: product.rating?.count,
    recommendations: product.recommendations?.map(toCard),
    degraded,
  };
}

function toVariant(variant: Product["variants"][number], { images, options }: Product) {
  const values = new Map(variant.options.map(({ name, value }) => [name, value]));
  return {
    id: variant.id,
    title: variant.title,
    optionValues: options.map(({ name }) => values.get(name) ?? ""),
    price: variant.price?.amount,
    compareAtPrice: variant.compareAtPrice?.amount,
    inStock: variant.stock?.inStock,
    picture: variant.image,
    images,
  };
}
