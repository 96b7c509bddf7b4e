import { useQuery } from "@apollo/client/react";
import { useState } from "react";
import { Link } from "wouter";
import { Button } from "../../design/button.js";
import { Empty } from "../../design/states.js";
import { useQueryString } from "../api/use-query-string.js";
import { NotFound, Page, Pending } from "../layout/page.js";
import { ListingPageDocument, type ListingPageQuery } from "../operations.generated.js";
import { Pager } from "../parts/pager.js";
import { Facets } from "./facets.js";
import { facetKeys, readFilter, readSort, sorts } from "./listing-filter.js";
import { ProductGrid } from "./product-grid.js";

type Listing = NonNullable<ListingPageQuery["listingPage"]>;

export function ListingPage({ collection }: { collection?: string }) {
  const { parameters } = useQueryString();
  const [showsFacets, setShowsFacets] = useState(false);
  const filter = { ...readFilter(parameters), collection };
  const { data, previousData, error } = useQuery(ListingPageDocument, {
    variables: { filter, sort: readSort(parameters)?.sort, after: parameters.get("after") },
    fetchPolicy: "cache-and-network",
  });
  // The last answer stays while the next one loads, so a facet keeps the focus.
  const page = (data ?? (error ? undefined : previousData))?.listingPage;
  if (!page) {
    return page === null ? <NotFound title="Collection not found" /> : <Pending error={error} />;
  }
  const title = filter.search
    ? `Results for “${filter.search}”`
    : (page.collection?.title ?? "All products");
  return (
    <Page title={title} lead={page.collection?.description}>
      <div className="listing">
        <div className="row listing-tools">
          <p className="muted small" role="status">
            {page.totalCount} {page.totalCount === 1 ? "product" : "products"}
          </p>
          <ClearFilters />
          <span className="facets-toggle">
            <Button
              size="small"
              aria-expanded={showsFacets}
              aria-controls="facets"
              onClick={() => setShowsFacets(!showsFacets)}
            >
              Filters
            </Button>
          </span>
          <Sort />
        </div>
        <section id="facets" className="facets" aria-label="Filters" data-shown={showsFacets}>
          {page.facets && <Facets facets={page.facets} />}
        </section>
        <Results page={page} isStale={!data} />
      </div>
    </Page>
  );
}

function Results({ page, isStale }: { page: Listing; isStale: boolean }) {
  const { parameters, update } = useQueryString();

  function turnPage(after: string | undefined) {
    update((next) => (after ? next.set("after", after) : next.delete("after")));
    document.getElementById("results")?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }

  return (
    <section id="results" className="stack" aria-label="Products" aria-busy={isStale} tabIndex={-1}>
      {page.nodes.length > 0 ? (
        <ProductGrid products={page.nodes} />
      ) : (
        <Empty title="Nothing matches">
          <p>
            Try other words or fewer filters, or <Link href="/products">see everything</Link>.
          </p>
        </Empty>
      )}
      <Pager
        after={parameters.get("after") ?? undefined}
        pageInfo={page.pageInfo}
        onChange={turnPage}
      />
    </section>
  );
}

function ClearFilters() {
  const { parameters, update } = useQueryString();

  function clear(next: URLSearchParams) {
    for (const key of [...facetKeys(next), "after"]) {
      next.delete(key);
    }
  }

  return facetKeys(parameters).length === 0 ? null : (
    <Button variant="quiet" size="small" onClick={() => update(clear)}>
      Clear filters
    </Button>
  );
}

function Sort() {
  const { parameters, update } = useQueryString();
  const chosen = readSort(parameters);
  const offered = sorts.filter(
    (entry) => entry.sort !== "RELEVANCE" || entry === chosen || parameters.get("q"),
  );

  function choose(key: string) {
    update((next) => {
      next.set("sort", key);
      next.delete("after");
    });
  }

  return (
    <select
      className="control"
      aria-label="Sort by"
      value={chosen?.key}
      onChange={(event) => choose(event.target.value)}
    >
      {offered.map(({ key, label }) => (
        <option key={key} value={key}>
          {label}
        </option>
      ))}
    </select>
  );
}
