import pytest

from server.generated.service_pb2_grpc import DesignerServiceStub
from tests.server.serving import METHODS, RIGGED, serving
from tests.server.support import connect


@pytest.fixture(scope="session")
def server():
    with serving("--workers", 2) as server:
        yield server


@pytest.fixture(
    scope="session", params=[pytest.param(m, marks=[pytest.mark.long] * (m == "spawn")) for m in METHODS]
)
def method(request):
    return request.param


@pytest.fixture(scope="session")
def rigged(method):
    """With the studies of rigged.py, two workers and one place in the queue."""
    flags = ["--queue", 1, "--max-stall-s", 1, "--worker-memory-mb", 1024, "--set", "greeting=hello"]
    with serving(*flags, program=RIGGED, SIGDESIGN_WORKERS="2", **METHODS[method]) as server:
        yield server


@pytest.fixture(scope="session")
def address(server):
    return server.address


@pytest.fixture
def channel(address):
    with connect(address) as channel:
        yield channel


@pytest.fixture
def stub(channel):
    return DesignerServiceStub(channel)
