import { Link } from "wouter";
import { Badge } from "../../design/badge.js";
import { Picture } from "../../design/picture.js";
import { useMay } from "../api/permissions.js";
import { useRead } from "../api/use-read.js";
import { ChoiceFilter, Filters, SearchFilter, useFilter } from "../layout/filters.js";
import { Loaded } from "../layout/loaded.js";
import { Page } from "../layout/page.js";
import { Pager, usePaging } from "../layout/pager.js";
import { type Column, Table } from "../layout/table.js";
import {
  type ProductFilter,
  type ProductRowFragment,
  ProductsDocument,
} from "../operations.generated.js";
import { formatMoney } from "../text/money.js";
import { counted } from "../text/words.js";
import { PublishedBadge } from "./published-badge.js";

const filters = new Map<string, ProductFilter>([
  ["published", { published: true }],
  ["drafts", { published: false }],
  ["sold-out", { inStock: false }],
]);

const choices: [string, string][] = [
  ["", "All products"],
  ["published", "Published"],
  ["drafts", "Drafts"],
  ["sold-out", "Sold out"],
];

const columns: Column<ProductRowFragment>[] = [
  {
    heading: "Product",
    cell: ({ id, title, vendor, images, variants }) => (
      <span className="named">
        <Picture url={images[0]?.url} />
        <span>
          <Link href={`/products/${id}`}>{title}</Link>
          <span className="detail">
            {[vendor, counted(variants.length, "variant")].filter(Boolean).join(" · ")}
          </span>
        </span>
      </span>
    ),
  },
  { heading: "Status", cell: ({ published }) => <PublishedBadge published={published} /> },
  { heading: "Stock", kind: "number", cell: stockOf },
  { heading: "Price", kind: "number", cell: priceOf },
];

export function ProductsPage() {
  const may = useMay();
  const [search] = useFilter("search");
  const [show] = useFilter("show");
  const paging = usePaging();
  const filter = { ...filters.get(show), search: search || undefined };
  const reading = useRead(ProductsDocument, { after: paging.after, filter });
  return (
    <Page
      title="Products"
      actions={
        may("editProducts") && (
          <Link className="button" data-variant="primary" data-size="small" href="/products/new">
            New product
          </Link>
        )
      }
    >
      <Filters>
        <SearchFilter label="Title, SKU, vendor or tag" />
        <ChoiceFilter name="show" label="Show" choices={choices} />
      </Filters>
      <Loaded reading={reading} subject="Products">
        {({ nodes, pageInfo, totalCount }) => (
          <>
            {totalCount > 0 && <p className="muted small">{counted(totalCount, "product")}</p>}
            <Table
              label="Products"
              empty={search || show ? "No products match" : "No products yet"}
              rows={nodes}
              keyOf={({ id }) => id}
              columns={columns}
            />
            <Pager paging={paging} pageInfo={pageInfo} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

function stockOf({ variants }: ProductRowFragment) {
  const stocks = variants.flatMap(({ stock }) => stock ?? []);
  const counts = stocks.flatMap(({ available }) => available ?? []);
  if (stocks.length < variants.length) {
    return <span className="muted">Not known just now</span>;
  }
  if (!stocks.some(({ inStock }) => inStock)) {
    return <Badge tone="warning">Sold out</Badge>;
  }
  const available = counts.reduce((total, count) => total + count, 0);
  return counts.length > 0 ? (
    available.toLocaleString()
  ) : (
    <span className="muted">Not tracked</span>
  );
}

function priceOf({ priceRange }: ProductRowFragment) {
  if (!priceRange) {
    return <span className="muted">None in the shop's currency</span>;
  }
  const { min, max } = priceRange;
  return min.amount === max.amount ? formatMoney(min) : `${formatMoney(min)} – ${formatMoney(max)}`;
}
