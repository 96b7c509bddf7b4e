import type { Generated, Kysely } from "kysely";
import type { EnumName } from "#platform/rpc/enums";
import type { MailStatus } from "#proto/notifications/v1/mail_pb";
import type { WebhookDeliveryStatus } from "#proto/notifications/v1/webhooks_pb";
import type { Letter, NoticeKind } from "./notices/letter.js";
import type { Attempt } from "./webhooks/post.js";
import type { Topic } from "./webhooks/topics.js";

export type Db = Kysely<Tables>;

/** Whose data a row holds, so that erasure can find it. */
export interface Subject {
  customerId: string | null;
  orderId: string | null;
}

interface Queued<Status> extends Subject {
  id: string;
  status: Generated<Status>;
  /** Counted when a sender takes the row, so it also tells one lease from the next. */
  attemptCount: Generated<number>;
  nextAttemptAt: Generated<Date>;
  leasedUntil: Generated<Date>;
  createdAt: Generated<Date>;
}

export interface Tables {
  contacts: {
    customerId: string;
    version: Generated<number>;
    name: string | null;
    email: string | null;
    erased: Generated<boolean>;
  };
  orders: {
    id: string;
    customerId: string | null;
    state: Uint8Array | null;
    leftWaiting: Generated<boolean>;
    erased: Generated<boolean>;
  };
  shipments: { id: string; orderId: string; state: Uint8Array };
  noticeKeys: { orderId: string; key: string };
  notifications: {
    id: string;
    customerId: string;
    orderId: string | null;
    kind: NoticeKind;
    title: string;
    body: string;
    createdAt: Generated<Date>;
    readAt: Date | null;
  };
  mailMessages: Queued<EnumName<typeof MailStatus>> & {
    resetId: string | null;
    kind: NoticeKind;
    recipient: string | null;
    recipientName: string | null;
    letter: Letter;
    lastError: string | null;
    sentAt: Date | null;
  };
  webhookEndpoints: {
    id: string;
    url: string;
    topics: Topic[];
    active: boolean;
    secret: string;
    previousSecret: string | null;
    previousSecretUntil: Date | null;
    rotationKey: string | null;
    createdAt: Generated<Date>;
  };
  webhookDeliveries: Queued<EnumName<typeof WebhookDeliveryStatus>> & {
    endpointId: string;
    topic: Topic;
    payload: string;
    attempts: Generated<Attempt[]>;
  };
}
