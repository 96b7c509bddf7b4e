import type { TotalsFragment } from "../operations.generated.js";

/** Money stays text: it is compared here, and never worked out. */
export function isZero({ amount }: { amount: string }): boolean {
  return !/[1-9]/.test(amount);
}

export function Totals(props: {
  totals: TotalsFragment;
  discountCode: string | null;
  hasShipping: boolean;
}) {
  const { totals, discountCode, hasShipping } = props;
  const { subtotal, discount, shipping, tax, total, taxIncluded } = totals;
  return (
    <dl className="totals">
      <Row name="Subtotal" value={subtotal.formatted} />
      {!isZero(discount) && (
        <Row
          name={discountCode ? `Discount (${discountCode})` : "Discount"}
          value={`−${discount.formatted}`}
        />
      )}
      {hasShipping && (
        <Row name="Shipping" value={isZero(shipping) ? "Free" : shipping.formatted} />
      )}
      {!isZero(tax) && <Row name={taxIncluded ? "Tax, included" : "Tax"} value={tax.formatted} />}
      <Row name="Total" value={total.formatted} />
    </dl>
  );
}

function Row({ name, value }: { name: string; value: string }) {
  return (
    <div>
      <dt>{name}</dt>
      <dd>{value}</dd>
    </div>
  );
}
