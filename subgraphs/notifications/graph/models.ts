import type { GraphContext } from "#platform/domain/define-domain";
import type * as inbox from "#proto/notifications/v1/inbox_pb";
import type * as mail from "#proto/notifications/v1/mail_pb";
import type * as notifications from "#proto/notifications/v1/notifications_pb";
import type * as webhooks from "#proto/notifications/v1/webhooks_pb";
import type { Loaders } from "./loaders.js";

export type Context = GraphContext<typeof notifications.NotificationsService, Loaders>;

export type Customer = { id: string };
export type PersonalData = { customerId: string };
export type NotificationData = notifications.NotificationData;
export type Notification = inbox.Notification;
export type MailMessage = mail.MailMessage;
export type WebhookEndpoint = webhooks.WebhookEndpoint;
export type WebhookDelivery = webhooks.WebhookDelivery;
export type WebhookAttempt = webhooks.WebhookAttempt;
