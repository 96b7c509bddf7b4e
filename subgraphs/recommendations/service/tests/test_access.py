"""Who may call."""

import time

import pytest
from connectrpc.code import Code
from connectrpc.errors import ConnectError
from connectrpc.method import IdempotencyLevel, MethodInfo, StreamType
from connectrpc.request import Headers, RequestContext
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from recommendations.rpc.guard import Guard
from recommendations.rpc.tokens import Authenticator, Role
from recommendations.telemetry.metrics import Metrics
from recommendations.telemetry.tracing import untraced

from .messages import SIGNING_KEY, bearer

OTHER_KEY = Ed25519PrivateKey.generate()
authenticator = Authenticator([Ed25519PrivateKey.generate().public_key(), SIGNING_KEY.public_key()])


@pytest.mark.parametrize("role", ["customer", "staff", "order", "service"])
def test_a_token_gives_its_role_even_from_a_clock_that_is_ahead(role):
    assert authenticator.role_of(bearer(role=role, iat=int(time.time()) + 60)) == role


BAD_TOKENS = {
    "expired": bearer(exp=1),
    "endless": bearer(exp=None),
    "of no one": bearer(sub=None),
    "of another issuer": bearer(iss="other"),
    "of an unknown role": bearer(role="owner"),
    "of the anonymous role": bearer(role="anonymous"),
    "signed by another key": bearer(key=OTHER_KEY),
    "of an unknown key": bearer(kid="other"),
    "not a token": "Bearer nonsense",
    "another scheme": "Basic YTpi",
}


@pytest.mark.parametrize("kind", BAD_TOKENS)
def test_a_bad_token_is_not_taken_for_anonymous(kind):
    with pytest.raises(
        ConnectError, match="expired" if kind == "expired" else "not valid"
    ) as error:
        authenticator.role_of(BAD_TOKENS[kind])
    assert error.value.code == Code.UNAUTHENTICATED


async def outcome(name, authorization):
    async def answer(_request, _context):
        return "answered"

    method = MethodInfo(
        name=name,
        service_name="test",
        input=str,
        output=str,
        idempotency_level=IdempotencyLevel.UNKNOWN,
        stream_type=StreamType.UNARY,
    )
    headers = Headers({"authorization": authorization})
    context = RequestContext(method=method, http_method="POST", request_headers=headers)
    guard = Guard(authenticator, {"ForStaff": {Role.STAFF}}, untraced, Metrics())
    try:
        return await guard.intercept_unary(answer, "", context)
    except ConnectError as error:
        return error.code


async def test_a_method_is_open_only_to_the_roles_that_it_names():
    assert await outcome("ForStaff", bearer(role="staff")) == "answered"
    assert await outcome("ForStaff", bearer(role="customer")) == Code.PERMISSION_DENIED
    assert await outcome("ForStaff", "") == Code.UNAUTHENTICATED
    assert await outcome("Undeclared", bearer(role="service")) == Code.PERMISSION_DENIED
