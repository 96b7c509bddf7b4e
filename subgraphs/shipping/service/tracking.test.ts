import { expect, it } from "vitest";
import { trackingUrlOf } from "./tracking.js";

it.each([
  ["UPS Ground", "1Z9", "https://www.ups.com/track?tracknum=1Z9"],
  ["usps", "94 00&x=#", "https://tools.usps.com/go/TrackConfirmAction?tLabels=94%2000%26x%3D%23"],
  ["FedEx", "7", "https://www.fedex.com/fedextrack/?trknbr=7"],
  ["dhl_express", "8", "https://www.dhl.com/global-en/home/tracking.html?tracking-id=8"],
  ["Upstate Couriers", "1", undefined],
  ["constructor", "1", undefined],
  ["UPS", null, undefined],
  [null, "1", undefined],
])("derives for %s and %s the link %s", (carrier, trackingNumber, link) => {
  expect(trackingUrlOf({ carrier, trackingNumber, trackingUrl: null })).toBe(link);
});

it("prefers a link that was given", () => {
  const trackingUrl = "https://parcels.example/1";
  expect(trackingUrlOf({ carrier: "UPS", trackingNumber: "1", trackingUrl })).toBe(trackingUrl);
});
