"""The service and NATS as real processes, on loopback."""

import asyncio
import json
import os
import socket
import subprocess
import sys
import uuid
from pathlib import Path

import nats
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

from recommendations.gen.stoa.recommendations.v1.recommendations_connect import (
    RecommendationsServiceClient,
)
from recommendations.gen.stoa.recommendations.v1.recommendations_pb import ListBestSellersRequest

from .messages import SIGNING_KEY

# This only ends a test that hangs. Nothing is timed.
PATIENCE_SECONDS = 60


async def eventually(read, expected):
    found = None
    try:
        async with asyncio.timeout(PATIENCE_SECONDS):
            while (found := await read()) != expected:  # noqa: ASYNC110
                await asyncio.sleep(0.05)
    except TimeoutError:
        raise AssertionError(f"Expected {expected}, but still found {found}.") from None


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


class Process:
    def __init__(self, command, *, port, log_file, environment=None):
        self.port = port
        self._command = command
        self._log_file = log_file
        self._environment = environment
        self.child = None

    def spawn(self):
        with self._log_file.open("a") as log:
            self.child = subprocess.Popen(
                self._command, env=self._environment, stdin=subprocess.PIPE, stderr=log
            )

    async def start(self):
        self.spawn()
        await eventually(self.is_listening, True)

    async def is_listening(self):
        assert self.child.poll() is None, self.output()
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    async def exit_code(self):
        return await asyncio.to_thread(self.child.wait, PATIENCE_SECONDS)

    async def stop(self):
        if self.child is None:
            return None
        self.child.terminate()
        self.child.stdin.close()
        try:
            return await self.exit_code()
        finally:
            self.child.kill()

    def output(self):
        return self._log_file.read_text()


class Nats(Process):
    def __init__(self, folder):
        port = free_port()
        options = ["-js", "-a", "127.0.0.1", "-p", str(port), "-sd", str(folder / "nats")]
        command = [os.environ["TEST_NATS_BINARY"], *options, "--user", "stoa", "--pass", "p@ss/w"]
        super().__init__(command, port=port, log_file=folder / "nats.log")
        self.url = f"nats://stoa:p%40ss%2Fw@127.0.0.1:{port}"

    async def connect(self):
        return await nats.connect(f"nats://127.0.0.1:{self.port}", user="stoa", password="p@ss/w")

    async def publish(self, event, *, data=None, headers=None):
        async with await self.connect() as client:
            await client.jetstream().add_stream(name="STOA", subjects=["stoa.>"], max_age=604800)
            await client.jetstream().publish(
                f"{event.desc().type_name}.entity",
                data or event.to_binary(),
                headers={"ce-id": str(uuid.uuid4()), **(headers or {})},
            )


class Service(Process):
    def __init__(self, *, database_url, nats_url, folder, settings):
        port = free_port()
        key = SIGNING_KEY.public_key().public_bytes(Encoding.PEM, PublicFormat.SubjectPublicKeyInfo)
        environment = {
            "STOA_RECOMMENDATIONS_DATABASE_URL": database_url,
            "STOA_RECOMMENDATIONS_RPC_PORT": str(port),
            "STOA_NATS_URL": nats_url,
            "STOA_PUBLIC_KEYS": key.decode().replace("\n", "\\n"),
            "STOA_LOG_LEVEL": "debug",
            "STOA_EXIT_ON_STDIN_CLOSE": "true",
            **settings,
        }
        command = [sys.executable, "-B", str(Path(__file__).parent.parent)]
        super().__init__(
            command, port=port, log_file=folder / f"{port}.log", environment=environment
        )
        self.url = f"http://127.0.0.1:{port}"
        self.client = RecommendationsServiceClient(self.url)

    def logs(self):
        return [json.loads(line) for line in self.output().splitlines()]

    async def best_sellers(self, **options):
        reply = await self.client.list_best_sellers(ListBestSellersRequest(), **options)
        return list(reply.product_ids)
