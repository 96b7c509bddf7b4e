interface Amount {
  amount: string;
  formatted: string;
}

interface Priced {
  price: Amount | null;
  compareAtPrice: Amount | null;
  priceVaries?: boolean;
}

export function isOnSale({ price, compareAtPrice }: Priced): boolean {
  return (
    price !== null &&
    compareAtPrice !== null &&
    Number(compareAtPrice.amount) > Number(price.amount)
  );
}

export function Price({ of }: { of: Priced }) {
  if (!of.price) {
    return <p className="price muted">Not for sale</p>;
  }
  return (
    <p className="price">
      {of.priceVaries && "From "}
      {of.price.formatted}
      {isOnSale(of) && (
        <s className="muted">
          <span className="visually-hidden">, was </span>
          {of.compareAtPrice?.formatted}
        </s>
      )}
    </p>
  );
}
