"""Handles each event once: its id goes into the inbox in the handler's transaction."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass
from datetime import timedelta
from typing import TypeVar

from protobuf import Message

from ..database import Connection, Pool, is_trouble, transaction
from ..telemetry.log import reason_of

# How long the stream keeps events.
RETENTION = timedelta(days=7)

_MOST_FAILURES = 5

log = logging.getLogger(__name__)

Event = TypeVar("Event", bound=Message)


@dataclass(frozen=True)
class Consumer:
    # Stored, in the inbox and in NATS. A new name starts again from the oldest event.
    name: str
    event_type: str
    handle: Callable[[Connection, bytes], Awaitable[None]]

    async def receive(self, pool: Pool, event_id: str, data: bytes) -> None:
        await self.receive_all(pool, {event_id: data})

    async def receive_all(self, pool: Pool, events: Mapping[str, bytes]) -> None:
        """Handles events, by their ids, in one transaction: all of them or none."""
        async with transaction(pool) as connection:
            unseen = await connection.fetchval(
                """
                with noted as (
                    insert into inbox (consumer, event_id)
                    select $1, id from unnest($2::text[]) as id order by id
                    on conflict do nothing
                    returning event_id
                )
                select array(select event_id from noted)
                """,
                self.name,
                list(events),
            )
            for event_id, data in events.items():
                if event_id in unseen:
                    await self.handle(connection, data)

    async def record_failure(self, pool: Pool, event_id: str, error: Exception) -> bool:
        """Counts a failure against an event, and says whether that was its last try.

        The broker's count of deliveries would also rise during an outage. This one is in the
        database, so it cannot. After the last try it starts again, for a replayed event.
        """
        if is_trouble(error):
            return False
        is_last = await pool.fetchval(
            """
            insert into event_failures (consumer, event_id)
            values ($1, $2)
            on conflict (consumer, event_id) do update
            set failures = event_failures.failures % $3 + 1, failed_at = now()
            returning failures = $3
            """,
            self.name,
            event_id,
            _MOST_FAILURES,
        )
        return bool(is_last)


def consumer(
    name: str, event: type[Event], handle: Callable[[Connection, Event], Awaitable[None]]
) -> Consumer:
    """Events may come in any order, so `handle` must ignore a version older than the one it has."""
    return Consumer(
        name,
        event.desc().type_name,
        lambda connection, data: handle(connection, event.from_binary(data)),
    )


async def prune_inbox(pool: Pool) -> None:
    """A record outlives every copy of its event in the stream."""
    await pool.execute("delete from inbox where handled_at < now() - $1::interval", 2 * RETENTION)
    await pool.execute(
        "delete from event_failures where failed_at < now() - $1::interval", RETENTION
    )


async def keep_inbox_pruned(pool: Pool) -> None:
    while True:
        try:
            await prune_inbox(pool)
        except Exception as error:  # noqa: BLE001 - the next round will do it
            log.warning("could not prune the inbox", extra={"reason": reason_of(error)})
        await asyncio.sleep(timedelta(hours=1).total_seconds())
