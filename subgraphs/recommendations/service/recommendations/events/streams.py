"""The stream of events, and the stream of those that a consumer gave up on."""

import re

from nats.aio.msg import Msg
from nats.js import JetStreamContext
from nats.js.api import StreamInfo
from nats.js.errors import NotFoundError

from .inbox import RETENTION

STREAM = "STOA"

_LONGEST_REASON = 300


async def ensure_stream(
    jetstream: JetStreamContext,
    *,
    name: str = STREAM,
    subject: str = "stoa.>",
    replicas: int | None = None,
) -> StreamInfo:
    """An existing stream is left alone: its limits and replicas belong to whoever runs it."""
    try:
        return await jetstream.stream_info(name)
    except NotFoundError:
        return await jetstream.add_stream(
            name=name, subjects=[subject], max_age=RETENTION.total_seconds(), num_replicas=replicas
        )


async def store_dead_letter(
    jetstream: JetStreamContext, message: Msg, *, event_id: str, reason: str
) -> None:
    replicas = (await ensure_stream(jetstream)).config.num_replicas
    await ensure_stream(jetstream, name="STOA_DEAD", subject="stoa-dead.>", replicas=replicas)
    durable = message.metadata.consumer
    headers = {
        name: value
        for name, value in (message.headers or {}).items()
        if name.lower().startswith(("ce-", "trace"))
    }
    headers["ce-id"] = event_id
    headers["stoa-reason"] = re.sub(r"[^ -~]+", " ", reason)[:_LONGEST_REASON]
    headers["Nats-Msg-Id"] = f"{durable}-{message.metadata.sequence.stream}"
    await jetstream.publish(f"stoa-dead.{durable}", message.data, headers=headers)
