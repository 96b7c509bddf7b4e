"""Runs tasks that stand and fall together."""

import asyncio
from collections.abc import Coroutine


async def race(*coroutines: Coroutine[object, object, object]) -> None:
    """Waits for the first to end, stops the others, and raises what the first one raised."""
    tasks = [asyncio.create_task(coroutine) for coroutine in coroutines]
    try:
        ended, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    finally:
        # A TaskGroup cancels once and then waits for ever if that is swallowed, as nats-py may do.
        while running := [task for task in tasks if task.cancel()]:
            await asyncio.wait(running, timeout=0.5)
        await asyncio.gather(*tasks, return_exceptions=True)
    for task in ended:
        task.result()
