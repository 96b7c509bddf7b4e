"""Reads the environment. A setting that is blank counts as absent."""

import logging
import re
import ssl
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeVar
from urllib.parse import urlsplit

from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey
from cryptography.hazmat.primitives.serialization import load_pem_public_key

_LOG_LEVELS = {
    "trace": logging.DEBUG,
    "debug": logging.DEBUG,
    "info": logging.INFO,
    "warn": logging.WARNING,
    "error": logging.ERROR,
    "fatal": logging.CRITICAL,
    "silent": logging.CRITICAL + 1,
}
_SWITCHES = {
    **dict.fromkeys(["true", "1", "yes", "y", "on", "enabled"], True),
    **dict.fromkeys(["false", "0", "no", "n", "off", "disabled"], False),
}
_DEFAULTS = {
    "STOA_DATABASE_PREPARED_STATEMENTS": "true",
    "STOA_HOST": "127.0.0.1",
    "STOA_LOG_LEVEL": "info",
    "STOA_NATS_REPLICAS": "1",
    "STOA_DRAIN_DELAY_SECONDS": "0",
    "STOA_DATABASE_TIMEOUT_SECONDS": "30",
}

Value = TypeVar("Value")


class SetupError(Exception):
    """Something that whoever runs the service must put right. It is shown without a stack."""


@dataclass(frozen=True)
class Tls:
    certificate_file: str
    key_file: str
    client_ca_file: str | None


@dataclass(frozen=True, repr=False)
class Settings:
    database_url: str
    prepares_statements: bool
    nats_urls: list[str]
    nats_replicas: int
    public_keys: list[Ed25519PublicKey]
    host: str
    port: int
    log_level: int
    tls: Tls | None
    exports_traces: bool
    stops_with_input: bool
    drain_delay_seconds: int
    sql_timeout_seconds: int


def read_settings(environment: Mapping[str, str]) -> Settings:
    given = _DEFAULTS | {name: value for name, value in environment.items() if value.strip()}

    def read(name: str, parse: Callable[[str], Value], expected: str) -> Value:
        try:
            return parse(given[name])
        except (KeyError, ValueError, UnsupportedAlgorithm):
            # The value is left out, as it may hold a password.
            raise SetupError(f"{name} must be {expected}.") from None

    def read_number(name: str, least: int, most: int) -> int:
        return read(name, _number(least, most), f"a whole number from {least} to {most}")

    return Settings(
        database_url=read(
            "STOA_RECOMMENDATIONS_DATABASE_URL", _url("postgres", "postgresql"), "a postgres:// URL"
        ),
        prepares_statements=read(
            "STOA_DATABASE_PREPARED_STATEMENTS",
            lambda text: _SWITCHES[text.lower()],
            "true or false",
        ),
        nats_urls=read("STOA_NATS_URL", _nats_urls, "nats:// or tls:// URLs, with commas between"),
        nats_replicas=read_number("STOA_NATS_REPLICAS", 1, 5),
        public_keys=read("STOA_PUBLIC_KEYS", _public_keys, "Ed25519 public keys in PEM form"),
        host=given["STOA_HOST"],
        port=read("STOA_RECOMMENDATIONS_RPC_PORT", _number(1, 65535), "a port from 1 to 65535"),
        log_level=read(
            "STOA_LOG_LEVEL", _LOG_LEVELS.__getitem__, f"one of {', '.join(_LOG_LEVELS)}"
        ),
        tls=_read_tls(given),
        exports_traces="OTEL_EXPORTER_OTLP_ENDPOINT" in given,
        stops_with_input=given.get("STOA_EXIT_ON_STDIN_CLOSE") == "true",
        drain_delay_seconds=read_number("STOA_DRAIN_DELAY_SECONDS", 0, 300),
        sql_timeout_seconds=read_number("STOA_DATABASE_TIMEOUT_SECONDS", 1, 86400),
    )


def _url(*schemes: str) -> Callable[[str], str]:
    def parse(text: str) -> str:
        url = urlsplit(text)
        if url.scheme not in schemes or url.port == 0:
            raise ValueError
        return text

    return parse


def _nats_urls(text: str) -> list[str]:
    return [_url("nats", "tls")(item.strip()) for item in text.split(",")]


def _number(least: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not least <= int(text) <= most:
            raise ValueError
        return int(text)

    return parse


def _public_keys(text: str) -> list[Ed25519PublicKey]:
    # Many places that hold settings take one line only, so a written \n counts as a line end.
    blocks = re.findall(r"-----BEGIN.+?-----END[A-Z ]+-----", text.replace("\\n", "\n"), re.DOTALL)
    loaded = (load_pem_public_key(block.encode()) for block in blocks)
    keys = [key for key in loaded if isinstance(key, Ed25519PublicKey)]
    if not keys or len(keys) < len(blocks):
        raise ValueError
    return keys


def _read_tls(given: Mapping[str, str]) -> Tls | None:
    certificate_file = given.get("STOA_TLS_CERT_FILE")
    key_file = given.get("STOA_TLS_KEY_FILE")
    client_ca_file = given.get("STOA_TLS_CLIENT_CA_FILE")
    if not (certificate_file or key_file or client_ca_file):
        return None
    if not (certificate_file and key_file):
        raise SetupError("TLS needs both STOA_TLS_CERT_FILE and STOA_TLS_KEY_FILE.")
    tls = Tls(certificate_file, key_file, client_ca_file)
    _check_files(tls)
    return tls


def _check_files(tls: Tls) -> None:
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    try:
        context.load_cert_chain(tls.certificate_file, tls.key_file, password="")
    except OSError as error:
        raise SetupError(f"Cannot use STOA_TLS_CERT_FILE and STOA_TLS_KEY_FILE: {error}") from None
    try:
        if tls.client_ca_file:
            context.load_verify_locations(tls.client_ca_file)
    except OSError as error:
        raise SetupError(f"Cannot use STOA_TLS_CLIENT_CA_FILE: {error}") from None
