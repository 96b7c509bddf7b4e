import { oneLoader, perArguments } from "#platform/graphql/loaders";
import type { Call } from "#platform/rpc/call";
import type { Client } from "#platform/rpc/client";
import type { NotificationsService } from "#proto/notifications/v1/notifications_pb";

export type Loaders = ReturnType<typeof createLoaders>;

export function createLoaders(client: Client<typeof NotificationsService>, call: Call) {
  return {
    inbox: perArguments((page: { first?: number; after?: string; unreadOnly?: boolean }) =>
      oneLoader({
        fetch: async (customerIds) =>
          (await client.batchListNotifications({ ...page, customerIds }, call)).pages,
        keyOf: ({ customerId }) => customerId,
      }),
    ),
    unread: oneLoader({
      fetch: async (customerIds) => (await client.batchCountUnread({ customerIds }, call)).counts,
      keyOf: ({ customerId }) => customerId,
    }),
  };
}
