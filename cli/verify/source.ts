import type { DescService } from "@bufbuild/protobuf";
import { ConnectError } from "@connectrpc/connect";
import type { Call } from "#platform/rpc/call";
import { domainOf } from "#platform/rpc/channel";
import type { Client } from "#platform/rpc/client";
import type { PageInfo } from "#proto/common/v1/page_pb";
import { CustomersService } from "#proto/customers/v1/customers_pb";
import { InventoryService } from "#proto/inventory/v1/inventory_pb";
import { LoyaltyService } from "#proto/loyalty/v1/loyalty_pb";
import { OrdersService } from "#proto/orders/v1/orders_pb";
import { PaymentsService } from "#proto/payments/v1/payments_pb";
import { PricingService } from "#proto/pricing/v1/pricing_pb";
import type { ServiceAccess } from "../service-access.js";

/** One kind of record that a domain keeps. Each map is by id, and holds at most one page. */
export interface Source<Row> {
  domain: string;
  pages(): AsyncIterable<Map<string, Row>>;
  find(ids: string[]): Promise<Map<string, Row>>;
}

export type Sources = ReturnType<typeof createSources>;

/** A domain gave no answer, so nothing is known of what it keeps. */
export class Unreadable extends Error {}

interface Request {
  first: number;
  after?: string;
  ids?: string[];
}

export function createSources(access: ServiceAccess, pageSize: number) {
  function source<Service extends DescService, Row>(
    service: Service,
    read: (
      client: Client<Service>,
      request: Request,
      call: Call,
    ) => Promise<{ records: Row[]; pageInfo?: PageInfo }>,
    idOf: (row: Row) => string,
  ): Source<Row> {
    const domain = domainOf(service);

    async function readPage(request: Omit<Request, "first">) {
      try {
        const client = access.client(service);
        const { records, pageInfo } = await read(
          client,
          { ...request, first: pageSize },
          access.call(),
        );
        const next = pageInfo?.hasNextPage ? pageInfo.endCursor : undefined;
        return { rows: new Map(records.map((row) => [idOf(row), row])), next };
      } catch (error) {
        throw error instanceof ConnectError
          ? new Unreadable(`Cannot read ${domain}: ${error.rawMessage}`)
          : error;
      }
    }

    return {
      domain,
      async *pages() {
        let after: string | undefined;
        do {
          const { rows, next } = await readPage({ after });
          yield rows;
          after = next;
        } while (after !== undefined);
      },
      find: async (ids) => (ids.length === 0 ? new Map() : (await readPage({ ids })).rows),
    };
  }

  return {
    orders: source(
      OrdersService,
      (client, ...call) => client.auditOrders(...call),
      ({ order }) => order?.id ?? "",
    ),
    replicas: source(
      OrdersService,
      (client, ...call) => client.auditCustomerReplicas(...call),
      ({ id }) => id,
    ),
    customers: source(
      CustomersService,
      (client, ...call) => client.listCustomerStates(...call),
      ({ id }) => id,
    ),
    levels: source(
      InventoryService,
      (client, ...call) => client.auditLevels(...call),
      ({ variantId }) => variantId,
    ),
    reservations: source(
      InventoryService,
      (client, ...call) => client.auditReservations(...call),
      ({ orderId }) => orderId,
    ),
    payments: source(PaymentsService, readPayments, ({ orderId }) => orderId),
    discounts: source(
      PricingService,
      (client, ...call) => client.auditDiscounts(...call),
      ({ id }) => id,
    ),
    redemptions: source(
      PricingService,
      (client, ...call) => client.auditRedemptions(...call),
      ({ orderId }) => orderId,
    ),
    accounts: source(
      LoyaltyService,
      (client, ...call) => client.auditAccounts(...call),
      ({ customerId }) => customerId,
    ),
    awards: source(
      LoyaltyService,
      (client, ...call) => client.auditAwards(...call),
      ({ orderId }) => orderId,
    ),
  };
}

async function readPayments(client: Client<typeof PaymentsService>, request: Request, call: Call) {
  const { ids: orderIds, ...page } = request;
  if (orderIds) {
    return { records: (await client.batchGetPayments({ orderIds }, call)).payments };
  }
  const { payments, pageInfo } = await client.listPayments(page, call);
  return { records: payments, pageInfo };
}
