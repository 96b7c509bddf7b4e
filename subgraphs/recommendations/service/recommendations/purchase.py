"""What one order adds to the counts."""

from collections.abc import Hashable, Set
from dataclasses import dataclass
from itertools import permutations
from typing import Self, TypeVar

from .gen.stoa.orders.v1.order_pb import Order, OrderStatus

# Pairs grow with the square of an order's size, and a huge order says little about any one pair.
MOST_PAIRED_PRODUCTS = 30

_SOLD = {
    OrderStatus.CONFIRMED,
    OrderStatus.PARTIALLY_SHIPPED,
    OrderStatus.SHIPPED,
    OrderStatus.DELIVERED,
}

Key = TypeVar("Key", bound=Hashable)


@dataclass(frozen=True)
class Purchase:
    """The products that an order's buyer has kept, and those of them that count as pairs."""

    product_ids: tuple[str, ...] = ()
    paired_ids: tuple[str, ...] = ()

    @classmethod
    def of(cls, order: Order) -> Self:
        if order.status not in _SOLD:
            return cls()
        kept = (line.product_id for line in order.lines if line.refunded_quantity < line.quantity)
        product_ids = tuple(dict.fromkeys(kept))
        return cls(product_ids, product_ids[:MOST_PAIRED_PRODUCTS])

    @property
    def products(self) -> Set[str]:
        return set(self.product_ids)

    @property
    def pairs(self) -> Set[tuple[str, str]]:
        return set(permutations(self.paired_ids, 2))


def changes(before: Set[Key], after: Set[Key]) -> dict[Key, int]:
    """What to add to each count when an order that held `before` comes to hold `after`."""
    return {key: 1 if key in after else -1 for key in before ^ after}
