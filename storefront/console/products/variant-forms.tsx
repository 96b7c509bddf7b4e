import { mutate } from "../api/client.js";
import { Form } from "../form/form.js";
import { PriceRows } from "../form/money-inputs.js";
import {
  type ProductDetailFragment,
  SetPricesDocument,
  type VariantDetailFragment,
  type VariantInput,
} from "../operations.generated.js";
import { reviseProduct } from "./revise-product.js";
import { readVariant, VariantInputs } from "./variant-inputs.js";

export function NewVariantForm({ product }: { product: ProductDetailFragment }) {
  const send = (variant: VariantInput) =>
    reviseProduct(product.id, (variants) => ({ variants: [...variants, variant] }));
  return (
    <Form read={readVariant} send={send} submitLabel="Add variant" done="Variant added">
      <VariantInputs optionNames={product.options.map(({ name }) => name)} />
    </Form>
  );
}

export function EditVariantForm(props: {
  product: ProductDetailFragment;
  variant: VariantDetailFragment;
}) {
  const { product, variant } = props;
  const send = (edited: VariantInput) =>
    reviseProduct(product.id, (variants) => ({
      variants: variants.map((stored) =>
        stored.id === variant.id ? { ...edited, ...stored } : stored,
      ),
    }));
  return (
    <Form read={readVariant} send={send} submitLabel="Save variant" done="Variant saved">
      <VariantInputs variant={variant} />
    </Form>
  );
}

export function PricesForm({ variant }: { variant: VariantDetailFragment }) {
  return (
    <Form
      read={({ prices }) => ({
        prices: prices("prices"),
        compareAtPrices: prices("compareAtPrices"),
      })}
      send={(lists) => mutate(SetPricesDocument, { variantId: variant.id, ...lists })}
      submitLabel="Save prices"
      done="Prices saved"
    >
      <PriceRows
        name="prices"
        legend="Prices"
        hint="It sells only in these currencies."
        initial={variant.prices}
      />
      <PriceRows
        name="compareAtPrices"
        legend="Former prices"
        noun="former price"
        initial={variant.compareAtPrices}
      />
    </Form>
  );
}
