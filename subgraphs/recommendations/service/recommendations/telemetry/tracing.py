"""Tracing that costs nothing, not even an import, until it is asked for."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Literal, TypeAlias

from ..database import NoteStatement


@dataclass(frozen=True)
class Operation:
    name: str
    kind: Literal["server", "consumer"]
    # With lower-case names. A `traceparent` among them is continued.
    headers: Mapping[str, str]
    attributes: Mapping[str, str]


Trace: TypeAlias = Callable[[Operation], AbstractContextManager[object]]


@dataclass(frozen=True)
class Tracing:
    trace: Trace
    note_statement: "NoteStatement | None" = None


def open_tracing(*, enabled: bool) -> AbstractContextManager[Tracing]:
    if not enabled:
        return nullcontext(Tracing(untraced))
    from .otlp import export_traces  # noqa: PLC0415

    return export_traces()


def untraced(_operation: Operation) -> AbstractContextManager[object]:
    return nullcontext()
