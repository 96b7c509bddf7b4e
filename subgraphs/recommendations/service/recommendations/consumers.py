"""The events that this domain follows."""

from .counts import record_purchase
from .database import Connection
from .events.inbox import consumer
from .gen.stoa.catalog.v1.catalog_pb import ProductChanged
from .gen.stoa.orders.v1.order_pb import OrderChanged
from .purchase import Purchase


async def count_order(connection: Connection, event: OrderChanged) -> None:
    if order := event.order:
        await record_purchase(
            connection, order_id=order.id, version=order.version, purchase=Purchase.of(order)
        )


async def replicate_product(connection: Connection, event: ProductChanged) -> None:
    if product := event.product:
        await connection.execute(
            """
            insert into products (id, version, hidden)
            values ($1, $2, $3)
            on conflict (id) do update set version = excluded.version, hidden = excluded.hidden
            where products.version <= excluded.version
            """,
            product.id,
            event.version,
            event.deleted or not product.published,
        )


CONSUMERS = (
    consumer("orders", OrderChanged, count_order),
    consumer("products", ProductChanged, replicate_product),
)
