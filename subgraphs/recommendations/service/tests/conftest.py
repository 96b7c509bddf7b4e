import os
import uuid
from urllib.parse import urlsplit

import asyncpg
import pytest

from recommendations.database import open_database

from .processes import Nats, Service


@pytest.fixture
async def admin():
    connection = await asyncpg.connect(os.environ["TEST_POSTGRES_URL"])
    yield connection
    await connection.close()


@pytest.fixture
async def database_url(admin):
    name = f"test_{uuid.uuid4().hex}"
    await admin.execute(f"create database {name}")
    yield urlsplit(os.environ["TEST_POSTGRES_URL"])._replace(path=f"/{name}").geturl()
    await admin.execute(f"drop database {name} with (force)")


@pytest.fixture
async def pool(database_url):
    async with open_database(database_url) as pool:
        yield pool


@pytest.fixture
async def broker(tmp_path):
    """Down until a test starts it."""
    broker = Nats(tmp_path)
    yield broker
    await broker.stop()


@pytest.fixture
async def create_service(database_url, broker, tmp_path):
    services = []

    def create(**settings):
        places = {"database_url": database_url, "nats_url": broker.url, "folder": tmp_path}
        services.append(Service(**places, settings=settings))
        return services[-1]

    yield create
    for service in services:
        await service.stop()


@pytest.fixture
async def service(create_service):
    service = create_service()
    await service.start()
    return service
