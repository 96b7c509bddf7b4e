import type { Transaction } from "#platform/db/database";
import { type Consumer, consumer, type Origin, replacesUpTo } from "#platform/events/consumer";
import { type CustomerChanged, CustomerChangedSchema } from "#proto/customers/v1/customers_pb";
import { PaymentChangedSchema, PaymentStatus } from "#proto/payments/v1/payments_pb";
import { type ShipmentChanged, ShipmentChangedSchema } from "#proto/shipping/v1/shipping_pb";
import { followCustomer } from "./follow-customer.js";
import { withParcel } from "./fulfilment.js";
import { lockOrder, saveOrder } from "./order-store.js";
import { toReplica } from "./replica.js";
import type { SagaRunner } from "./saga/runner.js";
import { wakeAwaitingSaga } from "./saga/store.js";
import type { Tables } from "./tables.js";
import { type Entry, staffActor } from "./timeline.js";

export function createConsumers(sagas: SagaRunner): Consumer<Tables>[] {
  return [
    consumer({ name: "customers", event: CustomerChangedSchema, handle: onCustomerChanged }),
    consumer({ name: "shipments", event: ShipmentChangedSchema, handle: onShipmentChanged }),
    consumer({
      name: "payments",
      event: PaymentChangedSchema,
      isBatched: true,
      async handle({ sql, afterCommit }, { payment }) {
        const isOpen = [PaymentStatus.PENDING, PaymentStatus.REQUIRES_ACTION];
        if (payment && !isOpen.includes(payment.status)) {
          await wakeAwaitingSaga(sql, payment);
          afterCommit(sagas.worker.wake);
        }
      },
    }),
  ];
}

async function onCustomerChanged(
  transaction: Transaction<Tables>,
  { customer }: CustomerChanged,
  origin: Origin,
) {
  if (customer) {
    await followCustomer(transaction, toReplica(customer), replacesUpTo(customer.version, origin));
  }
}

/** The first version is the shipment's creation, which the saga that asked for it records. */
async function onShipmentChanged(transaction: Transaction<Tables>, event: ShipmentChanged) {
  const { shipment, staffId } = event;
  if (!shipment || shipment.version <= 1) {
    return;
  }
  const order = await lockOrder(transaction.sql, shipment.orderId);
  const parcel = order?.parcels.find(({ id }) => id === shipment.id);
  if (!order || !parcel || parcel.shipmentVersion >= shipment.version) {
    return;
  }
  const isDelivered = shipment.deliveredAt !== undefined;
  const entry: Entry =
    isDelivered && !parcel.isDelivered
      ? { kind: "DELIVERED", message: "A shipment arrived." }
      : { kind: "TRACKING_CHANGED", message: "A shipment's tracking changed." };
  await saveOrder(transaction, {
    order: withParcel(order, parcel.id, { isDelivered, shipmentVersion: shipment.version }),
    entries: [{ ...entry, actor: staffActor(staffId) }],
  });
}
