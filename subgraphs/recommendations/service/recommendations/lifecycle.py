"""Puts the service together, and runs it until it is told to stop."""

import asyncio
import logging
import os
import signal
import sys
import threading

from .consumers import CONSUMERS
from .database import open_database
from .events.bus import Bus
from .events.inbox import keep_inbox_pruned
from .gen.stoa.recommendations.v1.recommendations_connect import RecommendationsService
from .handlers import ALLOWED_ROLES, Handlers
from .race import race
from .rpc.application import create_application
from .rpc.guard import Guard
from .rpc.health import HealthService
from .rpc.server import serve
from .rpc.tokens import Authenticator
from .settings import Settings, SetupError, read_settings
from .telemetry.log import send_logs_to_stderr
from .telemetry.metrics import Metrics
from .telemetry.tracing import open_tracing

log = logging.getLogger("recommendations")


def main() -> int:
    send_logs_to_stderr()
    try:
        settings = read_settings(os.environ)
        log.setLevel(settings.log_level)
        logging.getLogger().setLevel(max(settings.log_level, logging.WARNING))
        asyncio.run(_run(settings))
    except SetupError as error:
        log.critical("%s", error)
    except Exception:
        log.critical("stopped by an error", exc_info=True)
    else:
        return 0
    return 1


async def _run(settings: Settings) -> None:
    stopping = _stop_request(with_input=settings.stops_with_input)
    metrics = Metrics()
    with open_tracing(enabled=settings.exports_traces) as tracing:
        trace = tracing.trace
        async with open_database(
            settings.database_url,
            longest_idle_seconds=settings.sql_timeout_seconds,
            prepares_statements=settings.prepares_statements,
            note_statement=tracing.note_statement,
        ) as pool:
            application = create_application(
                Handlers(pool),
                guard=Guard(Authenticator(settings.public_keys), ALLOWED_ROLES, trace, metrics),
                metrics=metrics,
                health=HealthService(RecommendationsService.desc().type_name, stopping),
                stopping=stopping,
            )
            await race(
                serve(application, settings, stopping),
                Bus(
                    urls=settings.nats_urls, replicas=settings.nats_replicas, pool=pool, trace=trace
                ).consume(CONSUMERS),
                keep_inbox_pruned(pool),
            )


def _stop_request(*, with_input: bool) -> asyncio.Event:
    """Set by a signal or, if asked, by the end of standard input: that is, the launcher's death."""
    loop = asyncio.get_running_loop()
    stopping = asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        loop.add_signal_handler(number, stopping.set)

    def wait_for_end_of_input() -> None:
        while os.read(sys.stdin.fileno(), 1024):
            pass
        os.kill(os.getpid(), signal.SIGTERM)

    if with_input:
        threading.Thread(target=wait_for_end_of_input, daemon=True).start()
    return stopping
