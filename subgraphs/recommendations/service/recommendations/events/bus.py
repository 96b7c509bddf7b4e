"""Consumes events from NATS.

A broken connection is replaced, not resumed, so that the first connection and every later one
take the same path: make sure of the stream and the durables, then pull.
"""

import asyncio
import logging
import ssl
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from itertools import cycle
from urllib.parse import unquote, urlsplit

from nats.aio.client import Client
from nats.aio.msg import Msg
from nats.errors import ConnectionClosedError
from nats.js import JetStreamContext

from ..database import Pool
from ..race import race
from ..telemetry.log import reason_of
from ..telemetry.tracing import Operation, Trace, untraced
from .inbox import Consumer
from .streams import STREAM, ensure_durable, ensure_stream, store_dead_letter

_RETRY_SECONDS = 0.25
_LONGEST_RETRY_SECONDS = 30
_CHECK_SECONDS = 5
_LARGEST_BATCH = 64
# On a quiet stream the client holds the first event back for this long, to wait for more.
_GATHER_SECONDS = 1
# On a busy one, this lets a batch build up.
_PAUSE_SECONDS = 0.2

log = logging.getLogger(__name__)


class Bus:
    def __init__(self, *, urls: Sequence[str], replicas: int, pool: Pool, trace: Trace) -> None:
        # Each connection tries the next server of a cluster.
        self._urls = cycle(urls)
        self._replicas = replicas
        self._pool = pool
        self._trace = trace
        self._is_away = False

    async def consume(self, consumers: Sequence[Consumer]) -> None:
        """Delivers events, at least once, until it is cancelled. NATS may be down at any time."""
        while True:
            try:
                await self._consume_while_connected(consumers)
            except Exception as error:  # noqa: BLE001 - a new connection is the cure for all
                if not self._is_away:
                    log.warning("NATS is away; retrying", extra={"reason": reason_of(error)})
                self._is_away = True
            await asyncio.sleep(_RETRY_SECONDS)

    async def _consume_while_connected(self, consumers: Sequence[Consumer]) -> None:
        client = Client()
        closed = asyncio.Event()
        try:
            await _connect(client, next(self._urls), closed)
            jetstream = client.jetstream()
            await ensure_stream(jetstream, replicas=self._replicas)
            subscriptions = [await _subscribe(jetstream, consumer) for consumer in consumers]
            if self._is_away:
                log.info("NATS is back")
            self._is_away = False
            pulls = map(partial(self._pull, jetstream), subscriptions, consumers)
            await race(closed.wait(), _until_one_is_gone(subscriptions), *pulls)
            raise ConnectionClosedError
        finally:
            with suppress(Exception):
                await client.close()

    async def _pull(
        self,
        jetstream: JetStreamContext,
        subscription: JetStreamContext.PullSubscription,
        consumer: Consumer,
    ) -> None:
        while True:
            with suppress(TimeoutError):
                messages = await subscription.fetch(_LARGEST_BATCH, timeout=_GATHER_SECONDS)
                if not await self._deliver_together(messages, consumer):
                    for message in messages:
                        await self._deliver(jetstream, message, consumer)
                if len(messages) < _LARGEST_BATCH:
                    await asyncio.sleep(_PAUSE_SECONDS)

    async def _deliver_together(self, messages: Sequence[Msg], consumer: Consumer) -> bool:
        """False if they must go one by one: each in its own trace, or to find the one at fault."""
        if self._trace is not untraced or len(messages) == 1:
            return False
        try:
            await consumer.receive_all(self._pool, {_id_of(each): each.data for each in messages})
        except Exception:  # noqa: BLE001 - it comes again from the event that caused it
            return False
        for message in messages:
            await message.ack()
        return True

    async def _deliver(self, jetstream: JetStreamContext, message: Msg, consumer: Consumer) -> None:
        headers = _headers_of(message)
        event_id = _id_of(message)
        attributes = {"messaging.system": "nats", "messaging.message.id": event_id}
        operation = Operation(f"process {consumer.event_type}", "consumer", headers, attributes)
        try:
            with self._trace(operation):
                await consumer.receive(self._pool, event_id, message.data)
        except Exception as error:  # noqa: BLE001 - one event must not hold up the others
            facts = {"consumer": _durable(consumer), "eventId": event_id}
            facts["reason"] = reason_of(error)
            # If the database or NATS is away, the event comes again like any other that failed.
            with suppress(Exception):
                if await consumer.record_failure(self._pool, event_id, error):
                    await store_dead_letter(
                        jetstream, message, event_id=event_id, reason=reason_of(error)
                    )
                    log.error("event failed for good; it is a dead letter", extra=facts)
                    await message.ack()
                    return
            log.warning("event failed; retrying", extra=facts)
            delay = _RETRY_SECONDS * 2 ** min(message.metadata.num_delivered, 10)
            await message.nak(min(delay, _LONGEST_RETRY_SECONDS))
        else:
            await message.ack()


async def _connect(client: Client, url: str, closed: asyncio.Event) -> None:
    async def on_closed() -> None:
        closed.set()

    async def on_error(error: Exception) -> None:
        log.debug("NATS failed", extra={"reason": reason_of(error)})

    # A user name alone is a token.
    address = urlsplit(url)
    user = unquote(address.username or "")
    password = unquote(address.password or "")
    await client.connect(
        f"{address.scheme}://{address.netloc.rpartition('@')[2]}",
        user=user if password else None,
        password=password or None,
        token=None if password else user or None,
        tls=ssl.create_default_context() if address.scheme == "tls" else None,
        allow_reconnect=False,
        max_reconnect_attempts=1,
        reconnect_time_wait=1,
        connect_timeout=5,
        ping_interval=5,
        closed_cb=on_closed,
        error_cb=on_error,
    )


async def _subscribe(
    jetstream: JetStreamContext, consumer: Consumer
) -> JetStreamContext.PullSubscription:
    await ensure_durable(jetstream, name=_durable(consumer), event_type=consumer.event_type)
    return await jetstream.pull_subscribe_bind(_durable(consumer), STREAM)


async def _until_one_is_gone(subscriptions: Sequence[JetStreamContext.PullSubscription]) -> None:
    """The client ignores "consumer deleted", and later pulls may only time out."""
    while True:
        await asyncio.sleep(_CHECK_SECONDS)
        for subscription in subscriptions:
            await subscription.consumer_info()


def _headers_of(message: Msg) -> dict[str, str]:
    return {name.lower(): value for name, value in (message.headers or {}).items()}


def _id_of(message: Msg) -> str:
    return _headers_of(message).get("ce-id") or f"{STREAM}-{message.metadata.sequence.stream}"


def _durable(consumer: Consumer) -> str:
    return f"recommendations-{consumer.name}"
