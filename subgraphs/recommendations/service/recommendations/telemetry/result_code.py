"""How a piece of work ended, in the few words that all components use."""

import asyncio

from connectrpc.errors import ConnectError

# The shop failed, as opposed to refusing what it was asked.
FAULTS = frozenset({"internal", "unknown", "unavailable", "deadline_exceeded", "data_loss"})


def code_of(error: BaseException) -> str:
    if isinstance(error, ConnectError):
        return error.code.value
    return "canceled" if isinstance(error, asyncio.CancelledError) else "internal"
