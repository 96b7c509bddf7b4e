import { useQuery } from "@apollo/client/react";
import { Link } from "wouter";
import { Empty } from "../../design/states.js";
import { Recommendations } from "../catalog/product-grid.js";
import { Page, Pending } from "../layout/page.js";
import { CartPageDocument } from "../operations.generated.js";
import { Section, Unavailable } from "../parts/section.js";
import { isZero, Totals } from "../parts/totals.js";
import { CartLine } from "./cart-line.js";
import { DiscountCode } from "./discount-code.js";

export function CartPage() {
  const { data, previousData, error } = useQuery(CartPageDocument);
  const page = error ? undefined : (data ?? previousData)?.cartPage;
  if (!page) {
    return <Pending error={error} />;
  }
  const { cart, recommendations, degraded } = page;
  if (!cart?.lines.length) {
    return (
      <Page title="Your cart">
        <EmptyCart />
      </Page>
    );
  }
  return (
    <Page title="Your cart">
      <div className="columns">
        <ul className="plain-list divided" aria-label="Items">
          {cart.lines.map((line) => (
            <CartLine key={line.id} line={line} isCatalogDown={degraded.includes("CATALOG")} />
          ))}
        </ul>
        <Section title="Summary" isCard>
          <DiscountCode
            code={cart.discountCode}
            takesNothingOff={cart.totals !== null && isZero(cart.totals.discount)}
          />
          {cart.totals ? (
            <Totals totals={cart.totals} discountCode={cart.discountCode} hasShipping={false} />
          ) : (
            <Unavailable what="the total" />
          )}
          <Link href="/checkout" className="button" data-variant="primary">
            Check out
          </Link>
          <p className="muted small">Shipping and tax are worked out at checkout.</p>
        </Section>
      </div>
      <Recommendations title="You may also like" products={recommendations} />
    </Page>
  );
}

export function EmptyCart() {
  return (
    <Empty title="Your cart is empty">
      <Link href="/products" className="button" data-variant="primary">
        Browse the shop
      </Link>
    </Empty>
  );
}
