"""From events to rankings, on a real database."""

import asyncio
import random
import uuid
from collections import Counter
from itertools import permutations

import pytest

from recommendations import ranking
from recommendations.consumers import CONSUMERS
from recommendations.database import open_database
from recommendations.events.inbox import consumer, prune_inbox
from recommendations.gen.stoa.orders.v1.order_pb import OrderChanged, OrderStatus
from recommendations.purchase import Purchase

from .messages import order_changed, product_changed


async def receive(pool, event):
    [receiver] = (each for each in CONSUMERS if each.event_type == event.desc().type_name)
    await receiver.receive(pool, str(uuid.uuid4()), event.to_binary())


async def sell(pool, product_ids, times=1):
    for _ in range(times):
        await receive(pool, order_changed(str(uuid.uuid4()), product_ids))


async def recommend(pool, *basket, count=10):
    [product_ids] = await ranking.recommend(pool, [set(basket)], count)
    return product_ids


async def counts(pool):
    sales = await pool.fetch("select product_id, orders from sales where orders <> 0")
    pairs = await pool.fetch("select product_id, partner_id, orders from pairs where orders <> 0")
    return dict(sales), {(one, other): orders for one, other, orders in pairs}


@pytest.mark.parametrize("status", ["PENDING", "AWAITING_PAYMENT", "CANCELLED", "FAILED"])
def test_an_order_that_is_not_sold_counts_for_nothing(status):
    assert Purchase.of(order_changed("1", ["a"], status=OrderStatus[status]).order) == Purchase()


def test_a_product_counts_once_and_until_all_of_it_is_refunded():
    event = order_changed("1", ["a", "a", "b", "c"], refunded={"b": 1, "c": 2})
    assert Purchase.of(event.order).product_ids == ("a", "b")


async def test_a_best_seller_does_not_swamp_a_true_partner_nor_does_one_chance_purchase(pool):
    await sell(pool, ["stove", "fuel", "socks"], times=4)
    await sell(pool, ["stove", "socks"], times=3)
    await sell(pool, ["socks"], times=60)
    await sell(pool, ["fuel"], times=30)
    await sell(pool, ["stove", "pot"], times=3)
    await sell(pool, ["stove", "oddity"])
    # By count alone socks would lead, and by the cosine alone the oddity would be second.
    assert await recommend(pool, "stove") == ["pot", "socks", "fuel", "oddity"]


async def test_best_sellers_fill_a_list_after_the_partners(pool):
    assert await recommend(pool, "tent") == []
    await sell(pool, ["socks"], times=3)
    await sell(pool, ["hat"], times=2)
    await sell(pool, ["tent", "pegs"])
    lists = await ranking.recommend(pool, [{"tent"}, {"new"}, set(), {"socks", "hat"}], 2)
    assert lists == [["pegs", "socks"], ["socks", "hat"], ["socks", "hat"], ["pegs", "tent"]]


async def test_a_basket_adds_up_its_products_and_leaves_them_out(pool):
    await sell(pool, ["tent", "stove"], times=5)
    for pair in (["tent", "pegs"], ["tent", "rucksack"], ["stove", "rucksack"]):
        await sell(pool, pair)
    assert await recommend(pool, "tent") == ["stove", "pegs", "rucksack"]
    assert await recommend(pool, "tent", "stove") == ["rucksack", "pegs"]


async def test_hidden_products_are_left_out_and_a_late_event_does_not_bring_one_back(pool):
    await sell(pool, ["tent", "draft", "gone", "back"])
    await receive(pool, product_changed("draft", version=2, published=False))
    await receive(pool, product_changed("gone", version=2, deleted=True))
    await receive(pool, product_changed("back", version=1, published=False))
    for product_id, version in (("draft", 1), ("gone", 1), ("back", 2)):
        await receive(pool, product_changed(product_id, version=version))
    assert await recommend(pool, "tent") == ["back"]
    assert await ranking.best_sellers(pool, 10) == ["back", "tent"]


async def test_a_huge_order_adds_a_bounded_number_of_pairs_and_takes_them_all_back(pool):
    product_ids = [f"product_{number}" for number in range(250)]
    await receive(pool, order_changed("1", product_ids))
    assert [len(each) for each in await counts(pool)] == [250, 30 * 29]
    await receive(pool, order_changed("1", product_ids, version=2, status=OrderStatus.CANCELLED))
    assert await counts(pool) == ({}, {})
    assert await recommend(pool, "product_0") == []


@pytest.mark.parametrize("seed", range(3))
async def test_events_that_repeat_reorder_skip_and_race_give_the_final_counts(pool, seed):
    chance = random.Random(seed)
    events, sales, pairs = [], Counter(), Counter()
    for order_id in map(str, range(25)):
        bought = chance.sample("abcdefg", chance.randint(1, 5))
        history = [
            ({"status": OrderStatus.PENDING}, []),
            ({}, bought),
            ({"status": OrderStatus.SHIPPED, "refunded": {bought[0]: 2}}, bought[1:]),
            ({"status": OrderStatus.CANCELLED}, []),
        ][: chance.randint(1, 4)]
        for version, (state, _) in enumerate(history, 1):
            copies = chance.randint(1 if version == len(history) else 0, 2)
            events += [order_changed(order_id, bought, version=version, **state)] * copies
        sales.update(history[-1][1])
        pairs.update(permutations(history[-1][1], 2))
    chance.shuffle(events)
    await asyncio.gather(*(receive(pool, event) for event in events))
    assert await counts(pool) == (dict(sales), dict(pairs))


async def test_nothing_about_the_buyer_is_stored(pool):
    await sell(pool, ["tent", "pegs"])
    everything = await pool.fetchval("select schema_to_xml('public', true, false, '')::text")
    assert "tent" in everything
    assert "buyer@" not in everything
    assert "customer_1" not in everything


async def test_the_inbox_lets_an_event_through_once_it_has_worked(pool):
    attempts = []

    async def handle(_connection, event):
        attempts.append(event.order.id)
        if len(attempts) == 1:
            raise RuntimeError("not yet")

    receiver = consumer("test", OrderChanged, handle)
    data = order_changed("1", []).to_binary()
    with pytest.raises(RuntimeError, match="not yet"):
        await receiver.receive(pool, "event", data)
    await receiver.receive(pool, "event", data)
    await receiver.receive(pool, "event", data)
    assert attempts == ["1", "1"]


async def test_the_inbox_forgets_only_what_the_stream_has_forgotten(pool):
    await pool.execute("""
        insert into inbox values
          ('orders', 'old', now() - interval '15 days'),
          ('orders', 'new', now() - interval '8 days')
    """)
    await prune_inbox(pool)
    assert await pool.fetchval("select array_agg(event_id) from inbox") == ["new"]


async def test_instances_may_migrate_together(database_url):
    async def migrations():
        async with open_database(database_url) as pool:
            return await pool.fetchval("select min(name) from migrations")

    assert await asyncio.gather(migrations(), migrations()) == ["0001-purchases"] * 2
