"""What every RPC passes through: its trace, timing, log line, caller's role and deadline."""

import asyncio
import logging
import re
import time
import uuid
from collections.abc import Awaitable, Callable, Iterator, Mapping, Set
from contextlib import contextmanager
from typing import TypeVar

from connectrpc.code import Code
from connectrpc.errors import ConnectError
from connectrpc.request import RequestContext

from ..database import OUTAGES
from ..telemetry.log import reason_of
from ..telemetry.metrics import Metrics
from ..telemetry.tracing import Operation, Trace
from .tokens import Authenticator, Role

_DEFAULT_TIMEOUT_SECONDS = 10
_REQUEST_ID = re.compile(r"[\w.:-]{1,100}", re.ASCII)

log = logging.getLogger(__name__)

Request = TypeVar("Request")
Response = TypeVar("Response")


class Guard:
    """An interceptor. A method that `allowed_roles` does not name is open to no one."""

    def __init__(
        self,
        authenticator: Authenticator,
        allowed_roles: Mapping[str, Set[Role]],
        trace: Trace,
        metrics: Metrics,
    ) -> None:
        self._authenticator = authenticator
        self._allowed_roles = allowed_roles
        self._trace = trace
        self._metrics = metrics

    async def intercept_unary(
        self,
        call_next: Callable[[Request, RequestContext[Request, Response]], Awaitable[Response]],
        request: Request,
        context: RequestContext[Request, Response],
        /,
    ) -> Response:
        headers = context.request_headers
        name = f"{context.method.service_name}/{context.method.name}"
        request_id = _request_id(headers)
        attributes = {"rpc.method": name, "stoa.request_id": request_id}
        operation = Operation(name, "server", headers, attributes)
        with (
            self._trace(operation),
            self._metrics.answering(context.method.name),
            _reported(context.method.name, request_id),
        ):
            self._authorize(context.method.name, headers.get("authorization", ""))
            # The runtime itself enforces a deadline that the caller has set.
            limit = _DEFAULT_TIMEOUT_SECONDS if context.timeout_ms is None else None
            async with asyncio.timeout(limit):
                return await call_next(request, context)

    def _authorize(self, method: str, authorization: str) -> None:
        role = self._authenticator.role_of(authorization)
        if role in self._allowed_roles.get(method, ()):
            return
        if role is Role.ANONYMOUS:
            raise ConnectError(Code.UNAUTHENTICATED, "This needs a bearer token. Sign in first.")
        raise ConnectError(Code.PERMISSION_DENIED, "This token does not allow that.")


def _request_id(headers: Mapping[str, str]) -> str:
    given = headers.get("x-request-id", "")
    return given if _REQUEST_ID.fullmatch(given) else str(uuid.uuid4())


@contextmanager
def _reported(method: str, request_id: str) -> Iterator[None]:
    """Logs how a call ended, and keeps the text of unexpected errors from the caller."""
    facts: dict[str, object] = {"requestId": request_id, "rpc": method}
    started = time.monotonic()
    try:
        yield
    except ConnectError as error:
        facts["code"] = error.code.value
        raise
    except TimeoutError as error:
        log.warning("rpc timed out", extra=facts)
        raise ConnectError(Code.DEADLINE_EXCEEDED, "recommendations took too long.") from error
    except OUTAGES as error:
        log.warning("database unavailable", extra={**facts, "reason": reason_of(error)})
        raise ConnectError(Code.UNAVAILABLE, "recommendations is unavailable.") from error
    except Exception as error:
        log.exception("rpc failed", extra=facts)
        raise ConnectError(Code.INTERNAL, f"Internal error in request {request_id}.") from error
    finally:
        log.debug("rpc", extra={**facts, "ms": round((time.monotonic() - started) * 1000, 1)})
