// The public format of webhooks. Each field is named here, so that a change to an event cannot
// change it by accident. A field may be added, but never renamed or removed.
import { type Timestamp, timestampDate } from "@bufbuild/protobuf/wkt";
import { type Address, plainAddress } from "#platform/address/address";
import { formatAmount, type Money } from "#platform/money/money";
import { enumName } from "#platform/rpc/enums";
import type { CustomerState } from "#proto/customers/v1/customers_pb";
import { type Order, type OrderLine, OrderStatus, type Refund } from "#proto/orders/v1/order_pb";
import type { Shipment } from "#proto/shipping/v1/shipping_pb";

/** What is absent is written as null, so that every payload of a type has the same keys. */
export function writePayload(payload: { type: string; timestamp: Date; data: object }): string {
  return JSON.stringify(payload, (_key, value: unknown) => value ?? null);
}

export function orderData(order: Order) {
  const { totals, shipping } = order;
  return {
    id: order.id,
    number: order.number,
    version: order.version,
    status: enumName(OrderStatus, order.status),
    placedAt: timeData(order.placedAt),
    confirmedAt: timeData(order.confirmedAt),
    customerId: order.customerId,
    email: order.email,
    lines: order.lines.map(lineData),
    totals: totals && {
      subtotal: moneyData(totals.subtotal),
      discount: moneyData(totals.discount),
      shipping: moneyData(totals.shipping),
      tax: moneyData(totals.tax),
      total: moneyData(totals.total),
      taxIncluded: totals.taxIncluded,
    },
    discountCode: order.discountCode,
    shippingAddress: addressData(order.shippingAddress),
    shippingMethod: shipping && { id: shipping.methodId, name: shipping.methodName },
    addressOnHold: order.addressHold !== undefined,
    refunds: order.refunds.map(refundData),
    closingReason: order.closingReason,
  };
}

export function refundData(refund: Refund) {
  return {
    id: refund.id,
    amount: moneyData(refund.amount),
    lines: refund.lines.map(({ lineId, quantity }) => ({ lineId, quantity })),
    includesShipping: refund.includesShipping,
    requestedAt: timeData(refund.requestedAt),
    completedAt: timeData(refund.completedAt),
  };
}

export function shipmentData(shipment: Shipment) {
  return {
    id: shipment.id,
    version: shipment.version,
    orderId: shipment.orderId,
    lines: shipment.lines.map(({ lineId, quantity }) => ({ lineId, quantity })),
    carrier: shipment.carrier,
    trackingNumber: shipment.trackingNumber,
    trackingUrl: shipment.trackingUrl,
    shippedAt: timeData(shipment.shippedAt),
    deliveredAt: timeData(shipment.deliveredAt),
  };
}

export function customerData(customer: CustomerState) {
  return {
    id: customer.id,
    version: customer.version,
    email: customer.email,
    name: customer.name,
    addresses: customer.addresses.map(({ id, isDefault, address }) => ({
      id,
      isDefault,
      address: addressData(address),
    })),
  };
}

function lineData(line: OrderLine) {
  return {
    id: line.id,
    productId: line.productId,
    variantId: line.variantId,
    sku: line.sku,
    title: line.title,
    variantTitle: line.variantTitle,
    quantity: line.quantity,
    shippedQuantity: line.shippedQuantity,
    refundedQuantity: line.refundedQuantity,
    unitPrice: moneyData(line.unitPrice),
    discount: moneyData(line.discount),
    tax: moneyData(line.tax),
    total: moneyData(line.total),
  };
}

function addressData(address?: Address) {
  return address && plainAddress(address);
}

function moneyData(amount?: Money) {
  return amount && { amount: formatAmount(amount), currency: amount.currency };
}

function timeData(time?: Timestamp) {
  return time && timestampDate(time).toISOString();
}
