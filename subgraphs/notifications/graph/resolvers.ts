import { enumName } from "#platform/rpc/enums";
import { NotificationKind } from "#proto/notifications/v1/inbox_pb";
import { MailStatus } from "#proto/notifications/v1/mail_pb";
import { WebhookDeliveryStatus } from "#proto/notifications/v1/webhooks_pb";
import type { Resolvers } from "./types.generated.js";

export const resolvers: Resolvers = {
  Query: {
    async mailMessages(_root, { filter, ...page }, { client, call }) {
      const status = filter?.status && MailStatus[filter.status];
      const request = { ...page, filter: { ...filter, status } };
      const { mailMessages, pageInfo } = await client.listMailMessages(request, call);
      return { nodes: mailMessages, pageInfo };
    },
    async webhookEndpoints(_root, args, { client, call }) {
      const { webhookEndpoints, pageInfo } = await client.listWebhookEndpoints(args, call);
      return { nodes: webhookEndpoints, pageInfo };
    },
    webhookEndpoint: async (_root, args, { client, call }) =>
      (await client.getWebhookEndpoint(args, call)).webhookEndpoint,
    async webhookDeliveries(_root, { filter, ...page }, { client, call }) {
      const status = filter?.status && WebhookDeliveryStatus[filter.status];
      const request = { ...page, filter: { ...filter, status } };
      const { webhookDeliveries, pageInfo } = await client.listWebhookDeliveries(request, call);
      return { nodes: webhookDeliveries, pageInfo };
    },
  },
  Mutation: {
    markNotificationsRead: (_root, { ids }, { client, call }) =>
      client.markNotificationsRead({ ids, all: ids === undefined }, call),
    retryMailMessage: (_root, args, { client, call }) => client.retryMailMessage(args, call),
    createWebhookEndpoint: (_root, { input, idempotencyKey }, { client, call }) =>
      client.createWebhookEndpoint({ webhookEndpoint: input, idempotencyKey }, call),
    updateWebhookEndpoint: (_root, { id, input }, { client, call }) =>
      client.updateWebhookEndpoint({ id, webhookEndpoint: input }, call),
    deleteWebhookEndpoint: (_root, args, { client, call }) =>
      client.deleteWebhookEndpoint(args, call),
    rotateWebhookSecret: (_root, args, { client, call }) => client.rotateWebhookSecret(args, call),
    retryWebhookDelivery: (_root, args, { client, call }) =>
      client.retryWebhookDelivery(args, call),
  },
  Customer: {
    async notifications({ id }, args, { loaders }) {
      const page = await loaders.inbox(args).load(id);
      return page && { nodes: page.notifications, pageInfo: page.pageInfo };
    },
    unreadNotificationCount: async ({ id }, _args, { loaders }) =>
      (await loaders.unread.load(id))?.count,
  },
  PersonalData: {
    notifications: async ({ customerId }, _args, { client, call }) =>
      (await client.exportNotifications({ customerId }, call)).data,
  },
  Notification: {
    kind: ({ kind }) => enumName(NotificationKind, kind),
  },
  MailMessage: {
    kind: ({ kind }) => enumName(NotificationKind, kind),
    status: ({ status }) => enumName(MailStatus, status),
  },
  WebhookDelivery: {
    status: ({ status }) => enumName(WebhookDeliveryStatus, status),
  },
};
