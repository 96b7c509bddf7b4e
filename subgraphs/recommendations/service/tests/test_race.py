import asyncio
from contextlib import suppress

import pytest

from recommendations.race import race


async def test_a_task_that_swallows_its_cancellation_is_stopped_all_the_same():
    async def stubborn():
        with suppress(asyncio.CancelledError):
            await asyncio.Event().wait()
        await asyncio.Event().wait()

    async def failing():
        raise RuntimeError("the first to end")

    with pytest.raises(RuntimeError, match="the first to end"):
        await race(stubborn(), failing())
    assert asyncio.all_tasks() == {asyncio.current_task()}
