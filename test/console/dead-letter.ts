import { expect } from "vitest";
import { openEventOperations } from "#platform/events/nats-operations";
import { OrderChangedSchema } from "#proto/orders/v1/order_pb";
import type { Shop } from "#test/shop";

/** Has loyalty give up on an order's event, and then mends its database so that a replay works. */
export async function makeDeadLetter(shop: Shop, id: string) {
  await shop.sql(
    "loyalty",
    `create function refuse() returns trigger language plpgsql as $$
       begin raise 'Not <b>this</b> one.' using errcode = '23514'; end $$;
     create trigger refuse before insert on orders
       for each row when (new.id = '${id}') execute function refuse()`,
  );
  await shop.publish(OrderChangedSchema, id, { order: { id, version: 1, customerId: "ana" } });
  const broker = await openEventOperations(shop.environment.STOA_NATS_URL);
  const entities = async () => (await broker.listDeadLetters(100)).map(({ entityId }) => entityId);
  await expect.poll(entities).toContain(id).finally(broker.dispose);
  await shop.sql("loyalty", "drop function refuse cascade");
  return {
    isHandled: async () =>
      (await shop.sql("loyalty", "select from orders where id = $1", [id])).length > 0,
  };
}
