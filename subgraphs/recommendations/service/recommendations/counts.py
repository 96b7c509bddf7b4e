"""Keeps the counts of sales and pairs in step with orders.

Rows are always written in key order, sales before pairs, so two instances cannot deadlock.
"""

from .database import Connection
from .purchase import Purchase, changes


async def record_purchase(
    connection: Connection, *, order_id: str, version: int, purchase: Purchase
) -> None:
    """Replaces what an order counts for, unless a later version has been counted."""
    before = await _advance_order(connection, order_id, version)
    if before is None or before == purchase:
        return
    await connection.execute(
        "update orders set product_ids = $2, paired_ids = $3 where id = $1",
        order_id,
        purchase.product_ids,
        purchase.paired_ids,
    )
    await _add_sales(connection, changes(before.products, purchase.products))
    await _add_pairs(connection, changes(before.pairs, purchase.pairs))


async def _advance_order(connection: Connection, order_id: str, version: int) -> Purchase | None:
    """Locks the order and gives what it has counted for so far, or None if the version is old."""
    row = await connection.fetchrow(
        """
        insert into orders (id, version)
        values ($1, $2)
        on conflict (id) do update set version = excluded.version
        where orders.version <= excluded.version
        returning product_ids, paired_ids
        """,
        order_id,
        version,
    )
    return None if row is None else Purchase(tuple(row["product_ids"]), tuple(row["paired_ids"]))


async def _add_sales(connection: Connection, amounts: dict[str, int]) -> None:
    await connection.execute(
        """
        insert into sales (product_id, orders)
        select * from unnest($1::text[], $2::integer[]) order by 1
        on conflict (product_id) do update set orders = sales.orders + excluded.orders
        """,
        list(amounts),
        list(amounts.values()),
    )


async def _add_pairs(connection: Connection, amounts: dict[tuple[str, str], int]) -> None:
    await connection.execute(
        """
        insert into pairs (product_id, partner_id, orders)
        select * from unnest($1::text[], $2::text[], $3::integer[]) order by 1, 2
        on conflict (product_id, partner_id) do update set orders = pairs.orders + excluded.orders
        """,
        [product_id for product_id, _ in amounts],
        [partner_id for _, partner_id in amounts],
        list(amounts.values()),
    )
