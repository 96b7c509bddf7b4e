/** A part of a page or screen that is null while the domain behind it is down. */
export type Section =
  | "ACCOUNT"
  | "CART"
  | "CART_TOTALS"
  | "CATALOG"
  | "NOTIFICATIONS"
  | "ORDERS"
  | "PAYMENT"
  | "POINTS"
  | "RECOMMENDATIONS"
  | "REVIEWS"
  | "SHIPMENTS"
  | "SPENDING"
  | "STOCK"
  | "TIMELINE";

type Sections = Record<string, Section[]>;

/** The sections that each of the gateway's fields feeds. */
const sectionsByField: Sections = {
  bestSellers: ["RECOMMENDATIONS"],
  cart: ["CART"],
  loyalty: ["POINTS"],
  me: ["ACCOUNT"],
  myCart: ["CART"],
  myReview: ["REVIEWS"],
  mySpending: ["SPENDING"],
  notifications: ["NOTIFICATIONS"],
  orders: ["ORDERS"],
  payment: ["PAYMENT"],
  paymentProviders: ["PAYMENT"],
  pointsEarned: ["POINTS"],
  rating: ["REVIEWS"],
  recommendations: ["RECOMMENDATIONS"],
  reviews: ["REVIEWS"],
  shipments: ["SHIPMENTS"],
  stock: ["STOCK"],
  timeline: ["TIMELINE"],
  total: ["CATALOG"],
  totals: ["CART_TOTALS"],
  unitPrice: ["CATALOG"],
  unreadNotificationCount: ["NOTIFICATIONS"],
  variant: ["CATALOG"],
};

/** What an answer lacks. `onThisPage` is for fields that feed more here than they do elsewhere. */
export function degradedIn(
  answer: { unavailable: string[] },
  onThisPage: Sections = {},
): Section[] {
  const known = { ...sectionsByField, ...onThisPage };
  const sections = answer.unavailable.flatMap(
    (path) =>
      path
        .split(".")
        .map((field) => known[field])
        .findLast(Boolean) ?? [],
  );
  return [...new Set(sections)].sort();
}
