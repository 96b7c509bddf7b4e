"""Rules for requests. Each check yields a violation for what it finds at fault."""

from collections.abc import Iterable, Iterator, Sized
from itertools import chain, islice

from connectrpc.code import Code
from connectrpc.errors import ConnectError

from ..gen.stoa.common.v1.violation_pb import Violation, ViolationCode

_LONGEST_ID = 255
# gRPC sends an error in headers, and clients limit those.
_MOST_VIOLATIONS = 20


def refuse_any(*checks: Iterable[Violation]) -> None:
    if violations := list(islice(chain(*checks), _MOST_VIOLATIONS)):
        summary = " ".join(f"{'.'.join(each.field)}: {each.message}" for each in violations)
        raise ConnectError(Code.INVALID_ARGUMENT, summary, violations)


def check_range(field: list[str], value: int, *, lowest: int, highest: int) -> Iterator[Violation]:
    if not lowest <= value <= highest:
        yield _invalid(field, f"Use a whole number from {lowest} to {highest}.")


def check_length(field: list[str], items: Sized, *, most: int) -> Iterator[Violation]:
    if len(items) > most:
        yield _invalid(field, f"Give at most {most}.")


def check_id(field: list[str], value: str) -> Iterator[Violation]:
    """Ids are opaque: one of the wrong form is not invalid, it is just not found."""
    if len(value) > _LONGEST_ID:
        yield _invalid(field, f"Use at most {_LONGEST_ID} characters.")
    elif "\0" in value:
        yield _invalid(field, "Remove the NUL or broken characters.")


def _invalid(field: list[str], message: str) -> Violation:
    return Violation(code=ViolationCode.INVALID, field=field, message=message)
