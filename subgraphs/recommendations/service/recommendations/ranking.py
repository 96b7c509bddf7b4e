"""Reads recommendations and best sellers from the counts."""

from collections.abc import Sequence, Set

from .database import Connection

# A pair that was seen this many times gets half of its score.
SHRINKAGE = 5

# The cosine divides by both products' sales, so one that is in every order gains nothing by that.
# Alone, it would rate a single chance purchase of two rare products as perfect; the shrinkage
# holds a pair back until it has been seen a few times.
_PARTNERS = """
    with baskets (basket, product_id) as (
      select * from unnest($1::integer[], $2::text[])
    ),
    scores as (
      select
        baskets.basket,
        pairs.partner_id,
        sum(
          pairs.orders / sqrt(own.orders::float8 * partner.orders)
          * pairs.orders / (pairs.orders + $3)
        ) as score
      from baskets
      join pairs using (product_id)
      join sales as own using (product_id)
      join sales as partner on partner.product_id = pairs.partner_id
      where pairs.orders > 0
        and not exists (select from products where id = pairs.partner_id and hidden)
        and not exists (
          select from baskets as held
          where held.basket = baskets.basket and held.product_id = pairs.partner_id
        )
      group by baskets.basket, pairs.partner_id
    )
    select basket, (array_agg(partner_id order by score desc, partner_id))[:$4] as partner_ids
    from scores
    group by basket
"""

_BEST_SELLERS = """
    select product_id
    from sales
    where orders > 0
      and not exists (select from products where id = sales.product_id and hidden)
    order by orders desc, product_id
    limit $1
"""


async def recommend(
    connection: Connection, baskets: Sequence[Set[str]], count: int
) -> list[list[str]]:
    """Gives up to `count` products for each basket, in two statements however many there are."""
    partners = await _partners(connection, baskets, count)
    fallback = await best_sellers(connection, count + max(map(len, baskets), default=0))
    return [
        _top_up(partners.get(index, []), fallback, without=basket)[:count]
        for index, basket in enumerate(baskets)
    ]


async def best_sellers(connection: Connection, count: int) -> list[str]:
    return [row["product_id"] for row in await connection.fetch(_BEST_SELLERS, count)]


async def _partners(
    connection: Connection, baskets: Sequence[Set[str]], count: int
) -> dict[int, list[str]]:
    indexes = [index for index, basket in enumerate(baskets) for _ in basket]
    product_ids = [product_id for basket in baskets for product_id in basket]
    rows = await connection.fetch(_PARTNERS, indexes, product_ids, SHRINKAGE, count)
    return {row["basket"]: row["partner_ids"] for row in rows}


def _top_up(partners: list[str], fallback: list[str], *, without: Set[str]) -> list[str]:
    candidates = dict.fromkeys(partners + fallback)
    return [product_id for product_id in candidates if product_id not in without]
