"""The stream of events, and the stream of those that a consumer gave up on."""

import re

from nats.aio.msg import Msg
from nats.js import JetStreamContext
from nats.js.api import AckPolicy, ConsumerConfig, StreamInfo
from nats.js.errors import NotFoundError

from .inbox import RETENTION

STREAM = "STOA"

_LONGEST_REASON = 300
# How long an event waits when the instance that held it has died.
_ACK_WAIT_SECONDS = 5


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


async def ensure_durable(jetstream: JetStreamContext, *, name: str, event_type: str) -> None:
    """Of an existing durable, only the subjects change. The rest belongs to whoever runs it."""
    subjects = [f"{event_type}.*", f"stoa.replay.{name}"]
    try:
        config = (await jetstream.consumer_info(STREAM, name)).config
    except NotFoundError:
        config = ConsumerConfig(
            durable_name=name, ack_policy=AckPolicy.EXPLICIT, ack_wait=_ACK_WAIT_SECONDS
        )
    if config.filter_subjects != subjects:
        config.filter_subject = None
        config.filter_subjects = subjects
        await jetstream.add_consumer(STREAM, config)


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
    # A stream that is made anew uses the same sequence numbers again.
    headers["Nats-Msg-Id"] = f"{durable}-{message.metadata.sequence.stream}-{event_id}"
    await jetstream.publish(f"stoa-dead.{durable}", message.data, headers=headers)
