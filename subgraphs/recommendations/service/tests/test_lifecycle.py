"""Starting, stopping, NATS coming and going, TLS and traces."""

import asyncio
import ssl
import subprocess
import threading
from contextlib import closing
from http.client import HTTPConnection, HTTPSConnection
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from opentelemetry.proto.collector.trace.v1.trace_service_pb2 import ExportTraceServiceRequest

from .messages import order_changed, product_changed
from .processes import eventually


async def test_it_serves_without_nats_and_catches_up_after_each_outage(service, broker):
    assert await service.best_sellers() == []
    await broker.start()
    await broker.publish(order_changed("1", ["a"]))
    await eventually(service.best_sellers, ["a"])

    await broker.stop()
    assert await service.best_sellers() == ["a"]
    await broker.start()
    await broker.publish(order_changed("2", ["b"]))
    await eventually(service.best_sellers, ["a", "b"])

    assert await service.stop() == 0
    await broker.publish(product_changed("a", published=False))
    await service.start()
    await eventually(service.best_sellers, ["b"])
    async with await broker.connect() as client:
        names = {each.name for each in await client.jetstream().consumers_info("STOA")}
    assert names == {"recommendations-orders", "recommendations-products"}
    assert [line for line in service.logs() if line["level"] >= 50] == []


async def test_an_event_that_fails_comes_again_and_holds_up_no_other(service, broker):
    async def has_retried():
        return sum(line.get("eventId") == "broken" for line in service.logs()) > 1

    await broker.start()
    await broker.publish(order_changed("1", []), data=b"\xff", headers={"ce-id": "broken"})
    await broker.publish(order_changed("2", ["a"]))
    await eventually(service.best_sellers, ["a"])
    await eventually(has_retried, True)


async def test_it_finishes_a_call_in_progress_when_its_launcher_dies(service, pool):
    async def waiting():
        return await pool.fetchval(
            "select count(*) from pg_stat_activity"
            " where datname = current_database() and wait_event_type = 'Lock'"
        )

    async with pool.acquire() as connection, connection.transaction():
        await connection.execute("lock sales; insert into sales values ('a', 1)")
        call = asyncio.create_task(service.best_sellers())
        await eventually(waiting, 1)
        service.child.stdin.close()
        await eventually(service.is_listening, False)
    assert await call == ["a"]
    assert await service.exit_code() == 0


async def test_it_serves_for_the_drain_delay_while_it_is_not_ready(create_service):
    service = create_service(STOA_DRAIN_DELAY_SECONDS="3")
    await service.start()

    async def get(path="/ready"):
        with closing(HTTPConnection("127.0.0.1", service.port)) as connection:
            connection.request("GET", path)
            response = connection.getresponse()
            return response.status, response.getheader("connection")

    assert await get() == (200, None)
    service.child.terminate()
    await eventually(get, (503, "close"))
    assert await get("/health") == (200, "close")
    assert await service.best_sellers() == []
    assert await service.exit_code() == 0


async def last_words(service):
    service.spawn()
    assert await service.exit_code() == 1
    [line] = service.logs()
    assert "err" not in line
    return line["msg"]


async def test_it_refuses_newer_data(create_service, pool):
    await pool.execute("insert into migrations values ('9999-later')")
    assert "written by a newer Stoa" in await last_words(create_service())


async def test_it_says_when_its_port_is_taken(create_service, service):
    second = create_service(STOA_RECOMMENDATIONS_RPC_PORT=str(service.port), STOA_LOG_LEVEL="error")
    assert f"Cannot listen on 127.0.0.1:{service.port}" in await last_words(second)


@pytest.fixture
def certificates(tmp_path):
    """Two that sign themselves, each as the paths of the certificate and its key."""

    def create(name):
        files = (str(tmp_path / f"{name}.pem"), str(tmp_path / f"{name}.key"))
        key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes"]
        names = ["-subj", f"/CN={name}", "-addext", "subjectAltName=IP:127.0.0.1"]
        command = ["openssl", "req", "-x509", *key, *names, "-out", files[0], "-keyout", files[1]]
        subprocess.run(command, check=True, capture_output=True)
        return files

    return create("server"), create("client")


@pytest.mark.parametrize("is_mutual", [False, True])
async def test_tls_asks_for_a_client_certificate_only_if_told(
    create_service, certificates, is_mutual
):
    server, client = certificates
    service = create_service(
        STOA_TLS_CERT_FILE=server[0],
        STOA_TLS_KEY_FILE=server[1],
        STOA_TLS_CLIENT_CA_FILE=client[0] if is_mutual else "",
    )
    await service.start()

    def is_served(identity):
        context = ssl.create_default_context(cafile=server[0])
        if identity:
            context.load_cert_chain(*identity)
        connection = HTTPSConnection("127.0.0.1", service.port, context=context)
        try:
            connection.request("GET", "/health")
            return connection.getresponse().status == 200
        except OSError:
            return False
        finally:
            connection.close()

    assert is_served(client)
    assert is_served(None) == is_served(server) == (not is_mutual)


@pytest.fixture
def collector():
    spans = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["content-length"]))
            for batch in ExportTraceServiceRequest.FromString(body).resource_spans:
                spans.extend(span for scope in batch.scope_spans for span in scope.spans)
            self.send_response(200)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}", spans
        server.shutdown()


async def test_calls_and_events_continue_their_traces(create_service, broker, collector):
    url, spans = collector
    service = create_service(OTEL_EXPORTER_OTLP_ENDPOINT=url)
    await asyncio.gather(service.start(), broker.start())
    parent = "c" * 16
    await service.best_sellers(headers={"traceparent": f"00-{'a' * 32}-{parent}-01"})
    event = order_changed("1", ["a"])
    await broker.publish(event, headers={"traceparent": f"00-{'b' * 32}-{parent}-01"})
    await eventually(service.best_sellers, ["a"])
    assert await service.stop() == 0
    continued = [span for span in spans if span.parent_span_id.hex() == parent]
    assert {span.trace_id.hex(): span.name for span in continued} == {
        "a" * 32: "stoa.recommendations.v1.RecommendationsService/ListBestSellers",
        "b" * 32: "process stoa.orders.v1.OrderChanged",
    }
    for span in continued:
        assert "SELECT" in {child.name for child in spans if child.parent_span_id == span.span_id}
    assert all(span.parent_span_id for span in spans if span.name in {"SELECT", "DELETE"})


async def test_opentelemetry_is_not_imported_unless_it_is_configured(create_service):
    service = create_service(PYTHONPROFILEIMPORTTIME="1")
    await service.start()
    await service.best_sellers()
    assert "asyncpg" in service.output()
    assert "opentelemetry" not in service.output()
