"""Listens for HTTP/1.1 and HTTP/2 on one port. Hypercorn is used as it sends gRPC's trailers."""

import asyncio
import logging
import ssl
import sys
from contextlib import suppress

from asgiref.typing import ASGI3Application
from hypercorn.asyncio import serve as run_hypercorn
from hypercorn.config import Config

from ..settings import Settings, SetupError

_GRACE_SECONDS = 3
# Longer than callers keep an idle connection, so that it is never closed under a new request.
_KEEP_ALIVE_SECONDS = 75


async def serve(application: ASGI3Application, settings: Settings, stopping: asyncio.Event) -> None:
    """Serves until the drain delay after `stopping`, then gives calls a moment to finish."""
    cutoff = asyncio.timeout(None)

    async def wait_for_stop() -> None:
        await stopping.wait()
        await asyncio.sleep(settings.drain_delay_seconds)
        # From Python 3.12, Hypercorn waits for open streams before its own limit starts.
        cutoff.reschedule(asyncio.get_running_loop().time() + _GRACE_SECONDS)

    try:
        with suppress(TimeoutError):
            async with cutoff:
                await run_hypercorn(
                    application,  # type: ignore[arg-type]  # Hypercorn has its own ASGI types.
                    _configure(settings),
                    shutdown_trigger=wait_for_stop,
                    mode="asgi",
                )
    except OSError as error:
        raise SetupError(f"Cannot listen on {settings.host}:{settings.port}: {error}") from error


def _configure(settings: Settings) -> Config:
    config = Config()
    config.bind = [f"{settings.host}:{settings.port}"]
    config.errorlog = logging.getLogger("hypercorn")
    config.include_server_header = False
    config.graceful_timeout = _GRACE_SECONDS
    config.keep_alive_timeout = _KEEP_ALIVE_SECONDS
    # At this limit Hypercorn closes an HTTP/2 connection without answering its last call.
    config.keep_alive_max_requests = sys.maxsize
    if tls := settings.tls:
        config.certfile = tls.certificate_file
        config.keyfile = tls.key_file
        if tls.client_ca_file:
            config.ca_certs = tls.client_ca_file
            config.verify_mode = ssl.CERT_REQUIRED
    return config
