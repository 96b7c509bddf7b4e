import { useEffect, useState } from "react";
import { Link } from "wouter";
import { Badge } from "../../design/badge.js";
import { Button } from "../../design/button.js";
import { Picture } from "../../design/picture.js";
import { type Action, change, useAction } from "../api/use-action.js";
import {
  type CartLineFragment,
  RemoveCartLineDocument,
  SetCartLineQuantityDocument,
} from "../operations.generated.js";
import { Problems } from "../parts/form.js";
import { quantityProblem, readQuantity } from "../parts/quantity.js";

export function CartLine({
  line,
  isCatalogDown,
}: {
  line: CartLineFragment;
  isCatalogDown: boolean;
}) {
  const { id, item, unitPrice, total } = line;
  const action = useAction();
  const title =
    item?.title ?? (isCatalogDown ? "An item that we can’t show just now" : "No longer sold");
  const details = [...(item?.options.map(({ value }) => value) ?? []), unitPrice?.formatted];

  async function remove() {
    if (await action.run(() => change(RemoveCartLineDocument, { lineId: id }))) {
      document.getElementById("main")?.focus({ preventScroll: true });
    }
  }

  return (
    <li className="cart-line">
      <Picture url={item?.imageUrl} />
      <div className="stack">
        <div className="cart-line-heading">
          <div>
            {item ? (
              <Link href={`/products/${item.handle}?variant=${item.variantId}`}>{title}</Link>
            ) : (
              title
            )}
            <p className="muted small">{details.filter(Boolean).join(" · ")}</p>
            {item?.stock?.inStock === false && <Badge tone="warning">Sold out</Badge>}
          </div>
          <span>{total?.formatted}</span>
        </div>
        <div className="row">
          {item && <Stepper line={line} title={title} action={action} />}
          <Button variant="quiet" size="small" aria-label={`Remove ${title}`} onClick={remove}>
            Remove
          </Button>
        </div>
        <Problems problems={action.problems} />
      </div>
    </li>
  );
}

function Stepper({
  line,
  title,
  action,
}: {
  line: CartLineFragment;
  title: string;
  action: Action;
}) {
  const [text, setText] = useState(String(line.quantity));
  useEffect(() => setText(String(line.quantity)), [line.quantity]);

  async function set(quantity: number | undefined) {
    if (quantity === line.quantity) {
      return;
    }
    const isSet = await action.run(async () =>
      quantity
        ? change(SetCartLineQuantityDocument, { lineId: line.id, quantity })
        : [quantityProblem],
    );
    if (!isSet) {
      setText(String(line.quantity));
    }
  }

  return (
    <div className="stepper" aria-busy={action.isBusy}>
      <button
        type="button"
        aria-label={`One fewer ${title}`}
        aria-disabled={line.quantity === 1}
        onClick={() => set(Math.max(1, line.quantity - 1))}
      >
        −
      </button>
      <input
        inputMode="numeric"
        aria-label={`Quantity of ${title}`}
        value={text}
        onChange={(event) => setText(event.target.value)}
        onBlur={() => set(readQuantity(text))}
        onKeyDown={(event) => event.key === "Enter" && set(readQuantity(text))}
      />
      <button type="button" aria-label={`One more ${title}`} onClick={() => set(line.quantity + 1)}>
        +
      </button>
    </div>
  );
}
