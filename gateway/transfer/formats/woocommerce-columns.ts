import { fieldsByKey } from "./format.js";

export const weightUnits = [
  { name: "kg", grams: 1000 },
  { name: "g", grams: 1 },
  { name: "lb", grams: 453.59237 },
  { name: "oz", grams: 28.349523125 },
];

const fields = fieldsByKey({
  id: ["id"],
  type: ["type"],
  sku: ["sku"],
  name: ["name"],
  published: ["published"],
  shortDescription: ["shortdescription"],
  description: ["description"],
  saleStarts: ["datesalepricestarts"],
  saleEnds: ["datesalepriceends"],
  taxStatus: ["taxstatus"],
  inStock: ["instock"],
  stock: ["stock"],
  backorders: ["backordersallowed"],
  "weight kg": ["weightkg"],
  "weight g": ["weightg"],
  "weight lb": ["weightlbs", "weightlb"],
  "weight oz": ["weightoz"],
  salePrice: ["saleprice"],
  regularPrice: ["regularprice"],
  categories: ["categories"],
  tags: ["tags"],
  brands: ["brands"],
  images: ["images"],
  parent: ["parent"],
  position: ["position"],
  featured: ["isfeatured"],
  visibility: ["visibilityincatalog"],
  soldIndividually: ["soldindividually"],
  taxClass: ["taxclass"],
});

/** With these values the columns ask for nothing that the shop does not do anyway. */
export const neutralValues = {
  featured: "0",
  visibility: "visible",
  soldIndividually: "0",
  taxClass: "parent",
  position: "0",
};

export function fieldOf(key: string): string | undefined {
  const [, number, part] = /^attribute(\d{1,3})(name|values?)$/.exec(key) ?? [];
  if (number === undefined) {
    return fields.get(key);
  }
  return `${part === "name" ? "attributeName" : "attributeValue"} ${number}`;
}
