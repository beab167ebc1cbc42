import pytest

from server.generated.service_pb2_grpc import DesignerServiceStub
from server.listener import Settings, listen
from tests.server.support import connect


@pytest.fixture(scope="session")
def address():
    server, address = listen(Settings(port=0))
    yield address
    server.stop(None).wait()


@pytest.fixture
def channel(address):
    with connect(address) as channel:
        yield channel


@pytest.fixture
def stub(channel):
    return DesignerServiceStub(channel)
