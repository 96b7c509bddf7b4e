import { timestampFromDate } from "@bufbuild/protobuf/wkt";
import { NotificationKind } from "#proto/notifications/v1/inbox_pb";
import { MailStatus } from "#proto/notifications/v1/mail_pb";
import { bodyOf } from "../notices/letter.js";
import type { Mail } from "./store.js";

export function toMailMessage(mail: Mail) {
  return {
    id: mail.id,
    kind: NotificationKind[mail.kind],
    recipient: mail.recipient ?? undefined,
    title: mail.letter.title,
    body: bodyOf(mail.letter),
    orderId: mail.orderId ?? undefined,
    status: MailStatus[mail.status],
    attemptCount: mail.attemptCount,
    lastError: mail.lastError ?? undefined,
    createdAt: timestampFromDate(mail.createdAt),
    nextAttemptAt: mail.status === "PENDING" ? timestampFromDate(mail.nextAttemptAt) : undefined,
    sentAt: mail.sentAt ? timestampFromDate(mail.sentAt) : undefined,
  };
}
