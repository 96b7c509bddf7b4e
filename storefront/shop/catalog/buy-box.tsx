import { useState } from "react";
import { Link } from "wouter";
import { Badge } from "../../design/badge.js";
import { Button } from "../../design/button.js";
import { Field } from "../../design/field.js";
import { change, useAction } from "../api/use-action.js";
import { useRetryKey } from "../api/use-retry-key.js";
import {
  AddToCartDocument,
  type ProductFragment,
  type VariantFragment,
} from "../operations.generated.js";
import { Form, type Values } from "../parts/form.js";
import { quantityProblem, readQuantity } from "../parts/quantity.js";
import { canBuy, hasOption, variantWith } from "./variants.js";

const fewLeft = 10;

interface BuyBoxProps {
  product: ProductFragment;
  variant: VariantFragment;
  onChoose(variant: VariantFragment): void;
}

export function BuyBox(props: BuyBoxProps) {
  const { product, variant } = props;
  const action = useAction();
  const withKey = useRetryKey();
  const [addedId, setAddedId] = useState<string>();

  async function add(values: Values) {
    const quantity = readQuantity(values("quantity"));
    setAddedId(undefined);
    const isAdded = await action.run(async () => {
      if (!quantity) {
        return [quantityProblem];
      }
      const line = { variantId: variant.id, quantity };
      return withKey(line, (idempotencyKey) =>
        change(AddToCartDocument, { ...line, idempotencyKey }),
      );
    });
    setAddedId(isAdded ? variant.id : undefined);
  }

  return (
    <Form action={action} fields={["quantity"]} onSubmit={add}>
      {product.options.map((option) => (
        <OptionPicker key={option.name} {...props} {...option} />
      ))}
      <p role="status">
        <StockBadge stock={variant.stock} />
      </p>
      <div className="add-to-cart">
        <Field
          label="Quantity"
          name="quantity"
          type="number"
          min={1}
          max={9999}
          defaultValue={1}
          error={action.errorFor("quantity")}
        />
        <Button type="submit" variant="primary" isBusy={action.isBusy} disabled={!canBuy(variant)}>
          Add to cart
        </Button>
      </div>
      <div role="status">
        {addedId === variant.id && (
          <p className="notice row spread" data-tone="good">
            Added to your cart. <Link href="/cart">View cart</Link>
          </p>
        )}
      </div>
    </Form>
  );
}

function OptionPicker(props: BuyBoxProps & { name: string; values: string[] }) {
  const { product, variant, onChoose, name, values } = props;
  return (
    <fieldset className="options">
      <legend>{name}</legend>
      {values.map((value) => {
        const target = variantWith(product.variants, variant, { name, value });
        const isSoldOut = !target || !canBuy(target);
        return (
          <label key={value} data-sold-out={isSoldOut}>
            <input
              type="radio"
              name={`option.${name}`}
              checked={hasOption(variant, { name, value })}
              disabled={!target}
              onChange={() => target && onChoose(target)}
            />
            {value}
            {isSoldOut && <span className="visually-hidden">, sold out</span>}
          </label>
        );
      })}
    </fieldset>
  );
}

function StockBadge({ stock }: Pick<VariantFragment, "stock">) {
  if (!stock) {
    return (
      <span className="muted small">
        We can’t show stock just now. It is checked when you order.
      </span>
    );
  }
  const { inStock, available } = stock;
  if (!inStock) {
    return <Badge>Sold out</Badge>;
  }
  if (available === null || available > fewLeft) {
    return <Badge tone="good">In stock</Badge>;
  }
  return available > 0 ? (
    <Badge tone="warning">Only {available} left</Badge>
  ) : (
    <Badge tone="info">On back order</Badge>
  );
}
