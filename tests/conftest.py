import os

import pytest

# `subprocess` forks to start a program as another user, or with a `preexec_fn`. Unless told not to,
# gRPC restarts its threads in that child, where they may abort it before the program starts.
os.environ["GRPC_ENABLE_FORK_SUPPORT"] = "0"

from goldsmith_client import Client
from tests.servers import Server


@pytest.fixture
def start_server(tmp_path):
    """start_server(*flags, store=None, environment=None): by default all share one SQLite file."""
    started = []

    def start(*flags, **options):
        started.append(Server(tmp_path, *flags, **options).start())
        return started[-1]

    yield start
    for server in started:
        server.kill()


@pytest.fixture
def server(start_server):
    """A server with an empty store, for this test alone to kill and restart."""
    return start_server()


@pytest.fixture(scope="session")
def shared_server(tmp_path_factory):
    """One server for every test that only needs sessions of its own."""
    server = Server(tmp_path_factory.mktemp("shared-server")).start()
    yield server
    server.kill()


@pytest.fixture
def client(shared_server):
    with Client(shared_server.address) as client:
        yield client
