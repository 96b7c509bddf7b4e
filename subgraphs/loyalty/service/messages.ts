import { timestampFromDate } from "@bufbuild/protobuf/wkt";
import { toPage } from "#platform/db/page";
import { EntryReason } from "#proto/loyalty/v1/loyalty_pb";
import type { Entry } from "./store.js";

export function toEntry({ id, reason, points, orderId, orderNumber, at }: Entry) {
  return {
    id,
    reason: EntryReason[reason],
    points,
    orderId,
    orderNumber,
    at: timestampFromDate(at),
  };
}

/** One page for each customer, empty for those without entries. */
export function toEntryPages(customerIds: string[], rows: Entry[], first: number) {
  const byCustomer = new Map(customerIds.map((id): [string, Entry[]] => [id, []]));
  for (const row of rows) {
    byCustomer.get(row.customerId)?.push(row);
  }
  return [...byCustomer].map(([customerId, own]) => {
    const { nodes, pageInfo } = toPage(own, first, ({ id }) => id);
    return { customerId, entries: nodes.map(toEntry), pageInfo };
  });
}
