"""The running service, over real sockets."""

import asyncio
from urllib.parse import urlsplit

import pytest
from connectrpc.code import Code
from connectrpc.codec import proto_json_codec
from connectrpc.errors import ConnectError
from connectrpc.protocol import ProtocolType
from pyqwest import Client, HTTPTransport, HTTPVersion

from recommendations.gen.grpc.health.v1.health_connect import HealthClient
from recommendations.gen.grpc.health.v1.health_pb import HealthCheckRequest, HealthCheckResponse
from recommendations.gen.stoa.common.v1.violation_pb import Violation, ViolationCode
from recommendations.gen.stoa.recommendations.v1.recommendations_connect import (
    RecommendationsServiceClient,
)
from recommendations.gen.stoa.recommendations.v1.recommendations_pb import (
    Basket,
    BatchGetRecommendationsRequest,
    ListBestSellersRequest,
)

from .messages import bearer

Status = HealthCheckResponse.ServingStatus
SERVICE = "stoa.recommendations.v1.RecommendationsService"


def http2():
    return Client(HTTPTransport(http_version=HTTPVersion.HTTP2))


def every_client(service):
    """Requests go uncompressed, so that a large one is still arriving when it is refused."""
    options = [
        {},
        {"codec": proto_json_codec()},
        {"http_client": http2()},
        {"protocol": ProtocolType.GRPC, "http_client": http2()},
        {"protocol": ProtocolType.GRPC_WEB},
    ]
    return [
        RecommendationsServiceClient(service.url, send_compression=None, **each) for each in options
    ]


async def failure(call):
    with pytest.raises(ConnectError) as error:
        await call
    return error.value


async def test_every_protocol_answers_and_names_the_fields_at_fault(service, pool):
    await pool.execute("insert into sales select 'p' || n, 10 - n from generate_series(1, 6) n")
    faulty = BatchGetRecommendationsRequest(
        first=51,
        spare=-1,
        baskets=[Basket(product_ids=["a\0", "b" * 256]), Basket(product_ids=["c"] * 251)],
    )
    for client in every_client(service):
        reply = await client.list_best_sellers(ListBestSellersRequest(first=1, spare=1))
        assert reply.product_ids == ["p1", "p2"]
        error = await failure(client.batch_get_recommendations(faulty))
        violations = [detail.value(Violation) for detail in error.details]
        assert error.code == Code.INVALID_ARGUMENT
        assert {each.code for each in violations} == {ViolationCode.INVALID}
        assert [".".join(each.field) for each in violations] == [
            "first",
            "spare",
            "baskets.0.productIds.0",
            "baskets.0.productIds.1",
            "baskets.1.productIds",
        ]
    assert await service.best_sellers(use_get=True) == ["p1", "p2", "p3", "p4"]


async def test_a_request_over_4_mib_is_refused_and_others_on_its_connection_go_on(service, pool):
    def request(size):
        return BatchGetRecommendationsRequest(baskets=[Basket(product_ids=["x" * size])])

    for client in every_client(service):
        async with pool.acquire() as connection, connection.transaction():
            await connection.execute("lock sales")
            other = asyncio.create_task(client.list_best_sellers(ListBestSellersRequest()))
            large = await failure(client.batch_get_recommendations(request(5 * 2**20)))
        assert large.code == Code.RESOURCE_EXHAUSTED
        assert (await other).product_ids == []
    within = await failure(service.client.batch_get_recommendations(request(4 * 2**20 - 100)))
    assert within.code == Code.INVALID_ARGUMENT


async def test_plain_http_gets_health_and_clear_errors(service, pool):
    async def post(body, **headers):
        headers = {"content-type": "application/json", **headers}
        reply = await Client().post(f"{service.url}/{SERVICE}/ListBestSellers", headers, body)
        return reply.json()

    assert (await Client().get(f"{service.url}/health")).status == 200
    assert (await Client().get(f"{service.url}/other")).status == 404
    assert "frist" in (await post(b'{"frist": 1}'))["message"]
    assert (await post(b"{"))["code"] == "invalid_argument"
    assert await post(b"{}", authorization=bearer()) == {}
    assert (await post(b"{}", authorization="Bearer x"))["code"] == "unauthenticated"
    async with pool.acquire() as connection, connection.transaction():
        await connection.execute("lock sales")
        assert (await post(b"{}", **{"connect-timeout-ms": "50"}))["code"] == "deadline_exceeded"
    assert await post(b"{}") == {}


async def test_an_unexpected_error_is_logged_under_its_request_and_withheld(service, pool):
    await pool.execute("drop table sales")
    error = await failure(service.best_sellers(headers={"x-request-id": "request-7"}))
    assert (error.code, error.message) == (Code.INTERNAL, "Internal error in request request-7.")
    [line] = (line for line in service.logs() if line["level"] == 50)
    assert (line["requestId"], line["component"]) == ("request-7", "recommendations")
    assert "sales" in line["err"]["message"]


async def test_a_database_that_goes_away_is_an_outage_that_heals(service, admin, database_url):
    name = urlsplit(database_url).path[1:]
    await admin.execute(f"alter database {name} allow_connections false")
    await admin.execute(
        "select pg_terminate_backend(pid, 60000) from pg_stat_activity where datname = $1", name
    )
    assert (await failure(service.best_sellers())).code == Code.UNAVAILABLE
    await admin.execute(f"alter database {name} allow_connections true")
    assert await service.best_sellers() == []


async def test_grpc_health_reports_serving_and_then_the_stop(service):
    health = HealthClient(service.url, protocol=ProtocolType.GRPC, http_client=http2())
    assert (await health.check(HealthCheckRequest(service=SERVICE))).status == Status.SERVING
    assert (await failure(health.check(HealthCheckRequest(service="x")))).code == Code.NOT_FOUND
    reports = health.watch(HealthCheckRequest())
    assert (await anext(reports)).status == Status.SERVING
    service.child.terminate()
    assert [report.status async for report in reports] == [Status.NOT_SERVING]
    assert await service.exit_code() == 0
