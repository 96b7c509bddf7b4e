import { useQuery } from "@apollo/client/react";
import { useState } from "react";
import { Link } from "wouter";
import { Picture } from "../../design/picture.js";
import { useQueryString } from "../api/use-query-string.js";
import { NotFound, Pending, useTitle } from "../layout/page.js";
import {
  type ProductFragment,
  ProductPageDocument,
  type RatingFragment,
  type VariantFragment,
} from "../operations.generated.js";
import { BuyBox } from "./buy-box.js";
import { Price } from "./price.js";
import { Recommendations } from "./product-grid.js";
import { Reviews } from "./reviews.js";
import { Rating } from "./stars.js";
import { canBuy } from "./variants.js";

export function ProductPage({ handle }: { handle: string }) {
  const [reviewsAfter, setReviewsAfter] = useState<string>();
  const { data, previousData, error } = useQuery(ProductPageDocument, {
    variables: { handle, reviewsAfter },
    fetchPolicy: "cache-and-network",
  });
  const page = (data ?? previousData)?.productPage;
  if (!page) {
    return page === null ? <NotFound title="Product not found" /> : <Pending error={error} />;
  }
  return (
    <div className="page roomy">
      <Product product={page.product} rating={page.rating} />
      <Reviews page={page} after={reviewsAfter} onTurnPage={setReviewsAfter} />
      <Recommendations title="Often bought with it" products={page.recommendations} />
    </div>
  );
}

function Product({ product, rating }: { product: ProductFragment; rating: RatingFragment | null }) {
  const { title, vendor, variants, collections, descriptionHtml } = product;
  const { parameters, update } = useQueryString();
  const variant =
    variants.find(({ id }) => id === parameters.get("variant")) ??
    variants.find(canBuy) ??
    variants[0];
  const choose = ({ id }: VariantFragment) =>
    update((next) => next.set("variant", id), { replace: true });
  const [collection] = collections;
  useTitle(title);
  return (
    <div className="product">
      <Gallery key={variant?.image?.url} product={product} first={variant?.image} />
      <div className="stack product-details">
        <p className="muted small">
          {collection && <Link href={`/collections/${collection.handle}`}>{collection.title}</Link>}
          {collection && vendor && " · "}
          {vendor}
        </p>
        <h1>{title}</h1>
        <Rating rating={rating} />
        {variant && <Price of={variant} />}
        {/* The catalog sanitizes this one field. Everything else is shown as text. */}
        <div className="description" dangerouslySetInnerHTML={{ __html: descriptionHtml }} />
        {variant && <BuyBox product={product} variant={variant} onChoose={choose} />}
      </div>
    </div>
  );
}

function Gallery({
  product,
  first,
}: {
  product: ProductFragment;
  first?: VariantFragment["image"];
}) {
  const { images, title } = product;
  const [picked, setPicked] = useState<ProductFragment["images"][number]>();
  const shown = picked ?? first ?? images[0];
  return (
    <div className="stack gallery">
      <Picture url={shown?.url} alt={shown?.alt ?? title} isEager />
      {images.length > 1 && (
        <div className="row">
          {images.map((image, index) => (
            <button
              key={image.url}
              type="button"
              aria-label={`Picture ${index + 1} of ${images.length}`}
              aria-pressed={image.url === shown?.url}
              onClick={() => setPicked(image)}
            >
              <Picture url={image.url} />
            </button>
          ))}
        </div>
      )}
    </div>
  );
}
