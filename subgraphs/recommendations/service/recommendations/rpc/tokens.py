"""Checks the bearer tokens that the other components sign."""

import hashlib
import json
import re
from collections.abc import Iterable
from enum import StrEnum, auto

import jwt
from connectrpc.code import Code
from connectrpc.errors import ConnectError
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey
from jwt.utils import base64url_encode


class Role(StrEnum):
    ANONYMOUS = auto()
    CUSTOMER = auto()
    STAFF = auto()
    ORDER = auto()
    SERVICE = auto()


ANYONE = frozenset(Role)

_BEARER = re.compile(r"(?:Bearer\s+)?([\w.~+/=-]{1,4096})", re.IGNORECASE | re.ASCII)


class Authenticator:
    def __init__(self, public_keys: Iterable[Ed25519PublicKey]) -> None:
        self._keys = {key_id_of(key): key for key in public_keys}

    def role_of(self, authorization: str) -> Role:
        """No token is anonymous. A bad one is UNAUTHENTICATED, even where none was needed."""
        if not authorization.strip():
            return Role.ANONYMOUS
        try:
            return self._verify(authorization.strip())
        except jwt.ExpiredSignatureError:
            raise ConnectError(Code.UNAUTHENTICATED, "The token has expired.") from None
        except (jwt.InvalidTokenError, KeyError, ValueError):
            raise ConnectError(Code.UNAUTHENTICATED, "The token is not valid.") from None

    def _verify(self, authorization: str) -> Role:
        bearer = _BEARER.fullmatch(authorization)
        if bearer is None:
            raise jwt.InvalidTokenError
        claims = jwt.decode(
            bearer[1],
            self._keys[jwt.get_unverified_header(bearer[1])["kid"]],
            algorithms=["EdDSA"],
            issuer="stoa",
            # The signer's clock may be a little ahead of this one.
            options={"require": ["exp", "sub", "role"], "verify_iat": False},
        )
        role = Role(claims["role"])
        if role is Role.ANONYMOUS:
            raise jwt.InvalidTokenError
        return role


def key_id_of(key: Ed25519PublicKey) -> str:
    """The key's JWK thumbprint (RFC 7638)."""
    members = {
        "crv": "Ed25519",
        "kty": "OKP",
        "x": base64url_encode(key.public_bytes_raw()).decode(),
    }
    canonical = json.dumps(members, separators=(",", ":"), sort_keys=True)
    return base64url_encode(hashlib.sha256(canonical.encode()).digest()).decode()
