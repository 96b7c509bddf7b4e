"""Series of the same names, labels and buckets as those of the other components."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from prometheus_client import CollectorRegistry, Histogram, generate_latest

from .result_code import code_of

CONTENT_TYPE = b"text/plain; version=0.0.4; charset=utf-8"

_BUCKETS = (0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10)


class Metrics:
    def __init__(self) -> None:
        self._registry = CollectorRegistry()
        self._answered = Histogram(
            "stoa_rpc_server_duration_seconds",
            "Unary RPCs answered.",
            ["component", "method", "code"],
            buckets=_BUCKETS,
            registry=self._registry,
        )

    @contextmanager
    def answering(self, method: str) -> Iterator[None]:
        started = time.monotonic()
        code = "ok"
        try:
            yield
        except BaseException as error:
            code = code_of(error)
            raise
        finally:
            seconds = time.monotonic() - started
            self._answered.labels("recommendations", method, code).observe(seconds)

    def render(self) -> bytes:
        return generate_latest(self._registry)
