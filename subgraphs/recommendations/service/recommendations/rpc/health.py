"""grpc.health.v1. The service counts as healthy while it listens, with or without NATS."""

import asyncio
from collections.abc import AsyncIterator

from connectrpc.code import Code
from connectrpc.errors import ConnectError
from connectrpc.request import RequestContext

from ..gen.grpc.health.v1.health_connect import Health
from ..gen.grpc.health.v1.health_pb import HealthCheckRequest, HealthCheckResponse

_Status = HealthCheckResponse.ServingStatus
_Context = RequestContext[HealthCheckRequest, HealthCheckResponse]


class HealthService(Health):
    def __init__(self, service_name: str, stopping: asyncio.Event) -> None:
        # The empty name stands for the whole server.
        self._names = {"", service_name}
        self._stopping = stopping

    async def check(self, request: HealthCheckRequest, _context: _Context) -> HealthCheckResponse:
        if request.service not in self._names:
            raise ConnectError(Code.NOT_FOUND, "There is no such service here.")
        return self._report(request.service)

    async def watch(
        self, request: HealthCheckRequest, _context: _Context
    ) -> AsyncIterator[HealthCheckResponse]:
        yield self._report(request.service)
        await self._stopping.wait()
        yield self._report(request.service)

    def _report(self, name: str) -> HealthCheckResponse:
        if name not in self._names:
            return HealthCheckResponse(status=_Status.SERVICE_UNKNOWN)
        status = _Status.NOT_SERVING if self._stopping.is_set() else _Status.SERVING
        return HealthCheckResponse(status=status)
