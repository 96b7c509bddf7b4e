import { useState } from "react";
import { useMay } from "../api/permissions.js";
import { Confirm } from "../form/confirm.js";
import { Action } from "../layout/action.js";
import { Panel } from "../layout/page.js";
import { Pager } from "../layout/pager.js";
import { Table } from "../layout/table.js";
import type { ProductDetailFragment, VariantDetailFragment } from "../operations.generated.js";
import { formatPrices } from "../text/money.js";
import { reviseProduct } from "./revise-product.js";
import { AdjustStockForm, CountStockForm } from "./stock-forms.js";
import { StockLedger } from "./stock-ledger.js";
import { EditVariantForm, NewVariantForm, PricesForm } from "./variant-forms.js";

const pageSize = 50;

interface VariantProps {
  product: ProductDetailFragment;
  variant: VariantDetailFragment;
}

export function VariantsPanel({ product }: { product: ProductDetailFragment }) {
  const mayEdit = useMay()("editProducts");
  const [trail, setTrail] = useState<string[]>([]);
  const end = (trail.length + 1) * pageSize;
  const table = {
    rows: product.variants.slice(end - pageSize, end),
    keyOf: ({ id }: VariantDetailFragment) => id,
  };
  const pager = (
    <Pager
      paging={{ trail, setTrail }}
      pageInfo={{ hasNextPage: end < product.variants.length, endCursor: String(end) }}
    />
  );
  const variantColumn = {
    heading: "Variant",
    cell: (variant: VariantDetailFragment) => (
      <>
        {nameOf({ product, variant })}
        <span className="detail">{variant.sku}</span>
      </>
    ),
  };

  return (
    <>
      <Panel
        title="Variants and prices"
        actions={
          mayEdit && (
            <Action label="Add variant" title="New variant">
              <NewVariantForm product={product} />
            </Action>
          )
        }
      >
        <Table
          label="Variants"
          {...table}
          columns={[
            variantColumn,
            { heading: "Prices", cell: ({ prices }) => formatPrices(prices) || "Not for sale" },
            mayEdit && {
              heading: "Actions",
              kind: "actions",
              cell: (variant) => <VariantActions product={product} variant={variant} />,
            },
          ]}
        />
        {pager}
      </Panel>
      <Panel title="Stock">
        <Table
          label="Stock"
          {...table}
          columns={[
            variantColumn,
            {
              heading: "On hand",
              kind: "number",
              cell: ({ stock }) => stock?.onHand?.toLocaleString(),
            },
            {
              heading: "Reserved",
              kind: "number",
              cell: ({ stock }) => stock?.reserved?.toLocaleString(),
            },
            { heading: "Available", kind: "number", cell: availabilityOf },
            {
              heading: "Actions",
              kind: "actions",
              cell: (variant) => <StockActions product={product} variant={variant} />,
            },
          ]}
        />
        {pager}
      </Panel>
    </>
  );
}

function VariantActions({ product, variant }: VariantProps) {
  const name = nameOf({ product, variant });
  const remove = () =>
    reviseProduct(product.id, (variants) => ({
      variants: variants.filter(({ id }) => id !== variant.id),
    }));
  return (
    <>
      <Action label="Prices" subject={`of ${name}`} title={`Prices of ${name}`} variant="quiet">
        <PricesForm variant={variant} />
      </Action>
      <Action label="Edit" subject={name} title={`Edit ${name}`} variant="quiet">
        <EditVariantForm product={product} variant={variant} />
      </Action>
      {product.variants.length > 1 && (
        <Confirm
          label="Remove"
          subject={name}
          title={`Remove ${name}?`}
          variant="quiet"
          isDangerous
          send={remove}
          done="Variant removed"
        >
          It can no longer be bought, even from carts that hold it.
        </Confirm>
      )}
    </>
  );
}

function StockActions({ product, variant }: VariantProps) {
  const mayEdit = useMay()("editStock");
  const name = nameOf({ product, variant });
  const { id, stock } = variant;
  // Inventory may go down while a dialog is open, and must not take the dialog with it.
  const [known, setKnown] = useState(stock);
  if (stock && stock !== known) {
    setKnown(stock);
  }
  if (!known) {
    return null;
  }
  const isTracked = known.onHand !== null;
  return (
    <>
      {mayEdit && isTracked && (
        <Action label="Adjust" subject={name} title={`Adjust the stock of ${name}`} variant="quiet">
          <AdjustStockForm variantId={id} stock={known} />
        </Action>
      )}
      {mayEdit && (
        <Action label="Count" subject={name} title={`Count ${name}`} variant="quiet">
          <CountStockForm variantId={id} />
        </Action>
      )}
      {isTracked && (
        <Action
          label="History"
          subject={`of ${name}`}
          title={`Stock history of ${name}`}
          variant="quiet"
        >
          <StockLedger variantId={id} />
        </Action>
      )}
    </>
  );
}

function availabilityOf({ stock }: VariantDetailFragment) {
  if (!stock || stock.available === null) {
    return <span className="muted">{stock ? "Not tracked" : "Not known just now"}</span>;
  }
  return (
    <span>
      {stock.available.toLocaleString()}
      {stock.allowBackorder && <span className="detail">Sells past zero</span>}
    </span>
  );
}

function nameOf({ product, variant }: VariantProps): string {
  return variant.options.length > 0 ? variant.title : product.title;
}
