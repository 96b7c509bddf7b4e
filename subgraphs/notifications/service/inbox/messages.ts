import { timestampFromDate } from "@bufbuild/protobuf/wkt";
import type { Selectable } from "kysely";
import { NotificationKind } from "#proto/notifications/v1/inbox_pb";
import type { Tables } from "../tables.js";

export function toNotification(row: Selectable<Tables["notifications"]>) {
  return {
    id: row.id,
    kind: NotificationKind[row.kind],
    title: row.title,
    body: row.body,
    orderId: row.orderId ?? undefined,
    createdAt: timestampFromDate(row.createdAt),
    readAt: row.readAt ? timestampFromDate(row.readAt) : undefined,
  };
}
