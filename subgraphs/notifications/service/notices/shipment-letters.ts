import type { Order } from "#proto/orders/v1/order_pb";
import type { Shipment } from "#proto/shipping/v1/shipping_pb";
import { type Letter, present } from "./letter.js";
import { describeDay, describePart } from "./phrases.js";

export function sentLetter(order: Order, shipment: Shipment): Letter {
  return {
    title: `A parcel from order ${order.number} is on its way`,
    paragraphs: present(
      "We have sent your parcel.",
      describePart(order, shipment.lines),
      describeTracking(shipment),
      describeEstimate(shipment),
    ),
    link: trackingLink(shipment),
  };
}

export function deliveredLetter(order: Order, shipment: Shipment): Letter {
  return {
    title: `A parcel from order ${order.number} was delivered`,
    paragraphs: present(
      "Your parcel has arrived.",
      describePart(order, shipment.lines),
      describeTracking(shipment),
    ),
    link: trackingLink(shipment),
  };
}

function describeTracking({ carrier, trackingNumber }: Shipment): string {
  return present(
    carrier && `Carrier: ${carrier}`,
    trackingNumber && `Tracking number: ${trackingNumber}`,
  ).join("\n");
}

function describeEstimate({ latestDeliveryAt }: Shipment): string | undefined {
  return latestDeliveryAt && `It should arrive by ${describeDay(latestDeliveryAt)}.`;
}

function trackingLink({ trackingUrl }: Shipment): Letter["link"] {
  return trackingUrl ? { label: "Track your parcel", url: trackingUrl } : undefined;
}
