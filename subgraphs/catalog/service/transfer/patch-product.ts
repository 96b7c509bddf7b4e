import { refusal, type Violation } from "#platform/rpc/refusal";
import { mostVariants } from "../inputs.js";
import type { Image, Product } from "../product.js";
import { newVariant } from "../revise-variants.js";
import type { ProductPatch } from "./patch.js";
import { patchImage, patchVariants, variantViolations } from "./patch-variants.js";

const mostImages = 250;

/** The product after a patch, and the ids of the variants that the patch is about. */
export function patchProduct(before: Product, patch: ProductPatch) {
  const { patched, others, all } = patchVariants(before.variants, patch.variants);
  const product: Product = {
    ...before,
    title: patch.title ?? before.title,
    descriptionHtml: patch.descriptionHtml ?? before.descriptionHtml,
    published: patch.published ?? before.published,
    vendor: patch.vendor === undefined ? before.vendor : patch.vendor,
    productType: patch.productType === undefined ? before.productType : patch.productType,
    tags: patch.tags ? [...new Set(patch.tags.values)] : before.tags,
    images: patch.images ? patchImages(before.images, patch.images) : before.images,
    variants: all.length > 0 ? all : [newVariant()],
  };
  const violations = [...productViolations(product), ...variantViolations(patched, others)];
  if (violations.length > 0) {
    throw refusal(violations.slice(0, 100));
  }
  return { product, variantIds: patched.map(({ id }) => id) };
}

/** Names such as "title" and "variants.prices". "variants" alone is their number or order. */
export function changedFields(before: Product, after: Product): string[] {
  const earlier = new Map(before.variants.map((variant) => [variant.id, variant]));
  const ofVariants = after.variants.flatMap((variant) =>
    differences(earlier.get(variant.id) ?? variant, variant).map((field) => `variants.${field}`),
  );
  const outline = (product: Product) => ({
    ...product,
    variants: product.variants.map(({ id }) => id),
  });
  return [...differences(outline(before), outline(after)), ...new Set(ofVariants)];
}

function differences(before: object, after: object): string[] {
  const earlier = new Map(Object.entries(before));
  return Object.entries(after).flatMap(([field, value]) =>
    isSame(earlier.get(field), value) ? [] : [field],
  );
}

/** As stored JSON sees it: the order of keys does not count, nor does a key without a value. */
function isSame(left: unknown, right: unknown): boolean {
  if (left === right) {
    return true;
  }
  if (typeof left !== "object" || typeof right !== "object" || !left || !right) {
    return false;
  }
  return differences(left, right).length === 0 && differences(right, left).length === 0;
}

function patchImages(stored: Image[], patch: NonNullable<ProductPatch["images"]>): Image[] {
  const byUrl = new Map(stored.map((image) => [image.url, image]));
  const images = patch.values.map((image) => patchImage(image, byUrl.get(image.url)));
  if (!patch.append) {
    return images;
  }
  return [...new Map([...stored, ...images].map((image) => [image.url, image])).values()];
}

function productViolations({ title, variants, images }: Product): Violation[] {
  const rules: [boolean, string, string][] = [
    [title === "", "title", "No product in the shop matches this, and a new one needs a title."],
    [variants.length > mostVariants, "variants", `A product has at most ${mostVariants} variants.`],
    [images.length > mostImages, "images", `A product has at most ${mostImages} images.`],
  ];
  return rules.flatMap(([isBroken, field, message]): Violation[] =>
    isBroken ? [{ code: "INVALID", field: [field], message }] : [],
  );
}
