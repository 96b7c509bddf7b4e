import { SetupError } from "#platform/config/setup-error";
import { domainOf } from "#platform/rpc/channel";
import { CatalogService } from "#proto/catalog/v1/catalog_pb";
import { CustomersService } from "#proto/customers/v1/customers_pb";
import { InventoryService } from "#proto/inventory/v1/inventory_pb";
import { OrdersService } from "#proto/orders/v1/orders_pb";
import { PaymentsService } from "#proto/payments/v1/payments_pb";
import { ReviewsService } from "#proto/reviews/v1/reviews_pb";
import { ShippingService } from "#proto/shipping/v1/shipping_pb";
import type { ServiceAccess } from "./service-access.js";

const publishers = [
  CatalogService,
  CustomersService,
  InventoryService,
  OrdersService,
  PaymentsService,
  ReviewsService,
  ShippingService,
];

/** Has a domain emit the current state of each of its entities, and gives how many there were. */
export async function republish(
  access: ServiceAccess,
  domain: string,
  pageSize = 100,
): Promise<number> {
  const service = publishers.find((candidate) => domainOf(candidate) === domain);
  if (!service) {
    const known = publishers.map(domainOf).join(", ");
    throw new SetupError(`There is no domain "${domain}" with events. Use one of ${known}.`);
  }
  const client = access.client(service);
  let total = 0;
  let after: string | undefined;
  do {
    const { count, pageInfo } = await client.republishEvents(
      { first: pageSize, after },
      access.call(),
    );
    total += count;
    after = pageInfo?.hasNextPage ? pageInfo.endCursor : undefined;
  } while (after !== undefined);
  return total;
}
