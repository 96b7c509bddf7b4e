import { Link } from "wouter";
import { Badge } from "../../design/badge.js";
import { Picture } from "../../design/picture.js";
import type { ProductCardFragment } from "../operations.generated.js";
import { Section, Unavailable } from "../parts/section.js";
import { isOnSale, Price } from "./price.js";
import { Rating } from "./stars.js";

export function ProductGrid({ products }: { products: ProductCardFragment[] }) {
  return (
    <ul className="plain-list product-grid">
      {products.map((product) => (
        <ProductCard key={product.id} product={product} />
      ))}
    </ul>
  );
}

/** Null means that recommendations are down. With nothing to suggest, there is no section. */
export function Recommendations({
  title,
  products,
}: {
  title: string;
  products: ProductCardFragment[] | null;
}) {
  return products?.length === 0 ? null : (
    <Section title={title}>
      {products ? <ProductGrid products={products} /> : <Unavailable what="recommendations" />}
    </Section>
  );
}

function ProductCard({ product }: { product: ProductCardFragment }) {
  return (
    <li className="product-card">
      <Picture url={product.image?.url} />
      {product.inStock === false ? (
        <Badge>Sold out</Badge>
      ) : (
        isOnSale(product) && <Badge tone="danger">Sale</Badge>
      )}
      <Link href={`/products/${product.handle}`}>{product.title}</Link>
      <Price of={product} />
      <Rating rating={product.rating} />
    </li>
  );
}
