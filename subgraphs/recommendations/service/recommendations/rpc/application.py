"""Everything that is served on the port, as one ASGI application."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from http import HTTPStatus

from asgiref.typing import (
    ASGI3Application,
    ASGIReceiveCallable,
    ASGIReceiveEvent,
    ASGISendCallable,
    ASGISendEvent,
    Scope,
)
from connectrpc.codec import proto_binary_codec, proto_json_codec
from connectrpc_grpcreflect import (
    ServerReflectionAlphaASGIApplication,
    ServerReflectionAlphaService,
    ServerReflectionASGIApplication,
    ServerReflectionService,
)

from ..gen.grpc.health.v1.health_connect import Health, HealthASGIApplication
from ..gen.stoa.common.v1 import violation_pb
from ..gen.stoa.recommendations.v1.recommendations_connect import (
    RecommendationsService,
    RecommendationsServiceASGIApplication,
)
from ..telemetry.metrics import CONTENT_TYPE, Metrics
from .guard import Guard

LARGEST_REQUEST_BYTES = 4 * 1024 * 1024

_DRAIN_SECONDS = 5


def create_application(
    handlers: RecommendationsService,
    *,
    guard: Guard,
    health: Health,
    metrics: Metrics,
    stopping: asyncio.Event,
) -> ASGI3Application:
    service = RecommendationsServiceASGIApplication(
        handlers,
        interceptors=[guard],
        read_max_bytes=LARGEST_REQUEST_BYTES,
        # A misspelt field must not be dropped in silence.
        codecs=[proto_binary_codec(), proto_json_codec(ignore_unknown_fields=False)],
    )
    health_service = HealthASGIApplication(health)
    described = (RecommendationsService.desc(), Health.desc(), violation_pb.desc())
    reflection = ServerReflectionASGIApplication(ServerReflectionService(*described))
    old_reflection = ServerReflectionAlphaASGIApplication(ServerReflectionAlphaService(*described))
    routes: dict[str, ASGI3Application] = {
        "/health": _draining(_plain(HTTPStatus.OK)),
        "/ready": _draining(_readiness(stopping)),
        "/metrics": _draining(_answer(HTTPStatus.OK, CONTENT_TYPE, metrics.render)),
        service.path: _draining(service),
        health_service.path: _draining(health_service),
        reflection.path: reflection,
        old_reflection.path: old_reflection,
    }
    not_found = _draining(_plain(HTTPStatus.NOT_FOUND))

    async def route(scope: Scope, receive: ASGIReceiveCallable, send: ASGISendCallable) -> None:
        if scope["type"] == "http":
            first_segment = "/".join(scope["path"].split("/")[:2])
            is_last = stopping.is_set() and scope["http_version"] == "1.1"
            reply = _closing(send) if is_last else send
            await routes.get(first_segment, not_found)(scope, receive, reply)

    return route


def _readiness(stopping: asyncio.Event) -> ASGI3Application:
    async def answer(scope: Scope, receive: ASGIReceiveCallable, send: ASGISendCallable) -> None:
        status = HTTPStatus.SERVICE_UNAVAILABLE if stopping.is_set() else HTTPStatus.OK
        await _plain(status)(scope, receive, send)

    return answer


def _closing(send: ASGISendCallable) -> ASGISendCallable:
    """Has the client connect again for its next request, perhaps to another instance."""

    async def send_and_close(event: ASGISendEvent) -> None:
        if event["type"] == "http.response.start":
            event["headers"] = [*event["headers"], (b"connection", b"close")]
        await send(event)

    return send_and_close


def _plain(status: HTTPStatus) -> ASGI3Application:
    return _answer(status, b"text/plain", status.phrase.encode)


def _answer(
    status: HTTPStatus, content_type: bytes, render: Callable[[], bytes]
) -> ASGI3Application:
    async def answer(_scope: Scope, _receive: ASGIReceiveCallable, send: ASGISendCallable) -> None:
        headers = [(b"content-type", content_type)]
        body = render()
        await send(
            {"type": "http.response.start", "status": status, "headers": headers, "trailers": False}
        )
        await send({"type": "http.response.body", "body": body, "more_body": False})

    return answer


def _draining(application: ASGI3Application) -> ASGI3Application:
    """Discards the rest of a request before an early answer, such as to one that is too large.

    Hypercorn drops a whole HTTP/2 connection when data arrives for a stream that it has answered.
    """

    async def drain(scope: Scope, receive: ASGIReceiveCallable, send: ASGISendCallable) -> None:
        has_more = True

        async def track() -> ASGIReceiveEvent:
            nonlocal has_more
            event = await receive()
            has_more = event["type"] == "http.request" and event["more_body"]
            return event

        async def send_after_request(event: ASGISendEvent) -> None:
            if has_more and event["type"] == "http.response.start":
                with suppress(TimeoutError):
                    async with asyncio.timeout(_DRAIN_SECONDS):
                        while has_more:
                            await track()
            await send(event)

        await application(scope, track, send_after_request)

    return drain
