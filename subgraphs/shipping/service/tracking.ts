export interface Tracking {
  carrier: string | null;
  trackingNumber: string | null;
  trackingUrl: string | null;
}

// By the first word of the carrier's name, so that "UPS Ground" and "DHL Express" count.
const trackingPages = new Map([
  ["dhl", "https://www.dhl.com/global-en/home/tracking.html?tracking-id="],
  ["fedex", "https://www.fedex.com/fedextrack/?trknbr="],
  ["ups", "https://www.ups.com/track?tracknum="],
  ["usps", "https://tools.usps.com/go/TrackConfirmAction?tLabels="],
]);

export function trackingUrlOf(tracking: Tracking): string | undefined {
  const { carrier, trackingNumber, trackingUrl } = tracking;
  const [firstWord = ""] = (carrier ?? "").toLowerCase().split(/[\s_-]/);
  const page = trackingPages.get(firstWord);
  const derived = page && trackingNumber ? page + encodeURIComponent(trackingNumber) : undefined;
  return trackingUrl ?? derived;
}

export function isSameTracking(left: Tracking, right: Tracking): boolean {
  return (
    left.carrier === right.carrier &&
    left.trackingNumber === right.trackingNumber &&
    left.trackingUrl === right.trackingUrl
  );
}
