import pytest
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

from recommendations.settings import SetupError, read_settings

from .messages import SIGNING_KEY

PEM = SIGNING_KEY.public_key().public_bytes(Encoding.PEM, PublicFormat.SubjectPublicKeyInfo)
VALID = {
    "STOA_RECOMMENDATIONS_DATABASE_URL": "postgres://127.0.0.1/shop",
    "STOA_RECOMMENDATIONS_RPC_PORT": "4033",
    "STOA_NATS_URL": "nats://127.0.0.1",
    "STOA_PUBLIC_KEYS": PEM.decode() * 2,
}


def test_it_listens_on_loopback_and_sends_no_traces_unless_told():
    settings = read_settings({**VALID, "STOA_HOST": " ", "OTEL_EXPORTER_OTLP_ENDPOINT": ""})
    assert (settings.host, settings.exports_traces) == ("127.0.0.1", False)
    assert len(settings.public_keys) == 2


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("STOA_RECOMMENDATIONS_DATABASE_URL", ""),
        ("STOA_RECOMMENDATIONS_DATABASE_URL", "mysql://user:secret@127.0.0.1"),
        ("STOA_RECOMMENDATIONS_RPC_PORT", "70000"),
        ("STOA_NATS_URL", "nats://127.0.0.1:secret"),
        ("STOA_NATS_URL", "nats://127.0.0.1,http://secret"),
        ("STOA_DATABASE_PREPARED_STATEMENTS", "secret"),
        ("STOA_NATS_REPLICAS", "6"),
        ("STOA_DRAIN_DELAY_SECONDS", "-1"),
        ("STOA_DATABASE_TIMEOUT_SECONDS", "0"),
        ("STOA_PUBLIC_KEYS", "secret"),
        ("STOA_LOG_LEVEL", "loud"),
        ("STOA_TLS_CERT_FILE", "alone.pem"),
    ],
)
def test_a_bad_setting_is_named_and_not_repeated(name, value):
    with pytest.raises(SetupError, match=name) as error:
        read_settings({**VALID, name: value})
    assert "secret" not in str(error.value)


def test_a_client_authority_alone_does_not_leave_the_port_open():
    with pytest.raises(SetupError, match="TLS needs both"):
        read_settings({**VALID, "STOA_TLS_CLIENT_CA_FILE": "clients.pem"})
