import { type Timestamp, timestampDate } from "@bufbuild/protobuf/wkt";
import type { Address } from "#platform/address/address";
import { formatMoney } from "#platform/money/money";
import type { Totals } from "#proto/common/v1/totals_pb";
import type { Order, OrderLine } from "#proto/orders/v1/order_pb";
import { present } from "./letter.js";

export function describeDay(time: Timestamp): string {
  return timestampDate(time).toLocaleDateString("en-GB", { dateStyle: "long", timeZone: "UTC" });
}

/** The reader's time zone is not known, so the text names its own. */
export function describeTime(time: Timestamp): string {
  return `${describeDay(time)}, ${timestampDate(time).toISOString().slice(11, 16)} UTC`;
}

export function describeAddress(address: Address): string {
  const { name, line1, line2, city, region, postalCode, country } = address;
  const place = present(city, region, postalCode).join(" ");
  return present(name, line1, line2, place, country).join("\n");
}

export function describePurchase({ lines }: Order): string {
  return lines
    .map((line) => {
      const price = line.unitPrice && `at ${formatMoney(line.unitPrice)}`;
      return present(describeUnits(line, line.quantity), price).join(" ");
    })
    .join("\n");
}

/** Some of an order's units, as a shipment or a refund names them. */
export function describePart(order: Order, part: { lineId: string; quantity: number }[]): string {
  return part
    .flatMap(({ lineId, quantity }) => {
      const line = order.lines.find(({ id }) => id === lineId);
      return line ? [describeUnits(line, quantity)] : [];
    })
    .join("\n");
}

export function describeTotals(totals: Totals): string {
  const { subtotal, discount, shipping, tax, total, taxIncluded } = totals;
  const taxLabel = taxIncluded ? "Tax included" : "Tax";
  return present(
    subtotal && `Subtotal: ${formatMoney(subtotal)}`,
    discount && discount.minorUnits > 0n && `Discount: -${formatMoney(discount)}`,
    shipping && `Shipping: ${formatMoney(shipping)}`,
    tax && tax.minorUnits > 0n && `${taxLabel}: ${formatMoney(tax)}`,
    total && `Total: ${formatMoney(total)}`,
  ).join("\n");
}

function describeUnits({ title, variantTitle }: OrderLine, quantity: number): string {
  return `${quantity} × ${title}${variantTitle ? ` (${variantTitle})` : ""}`;
}
