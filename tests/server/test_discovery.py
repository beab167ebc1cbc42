"""Health checking and reflection."""

import grpc
import pytest
from google.protobuf.descriptor_pb2 import FileDescriptorProto
from google.protobuf.descriptor_pool import DescriptorPool
from google.protobuf.message_factory import GetMessageClass
from grpc_health.v1 import health_pb2
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import ProtoReflectionDescriptorDatabase
from grpc_reflection.v1alpha.reflection_pb2 import ServerReflectionRequest, ServerReflectionResponse

from server.calls import CALLS
from tests.server.support import failed
from tests.support import example

NAME = "sigdesign.v1.DesignerService"


def test_health(server):
    assert server.health() == server.health(NAME) == "SERVING"
    with pytest.raises(grpc.RpcError, match="NOT_FOUND"):
        server.health("other")


def test_a_call_is_built_from_reflection_alone(channel):
    database = ProtoReflectionDescriptorDatabase(channel)
    pool = DescriptorPool(database)
    services = {name: pool.FindServiceByName(name) for name in database.get_services()}
    assert "grpc.health.v1.Health" in services
    method = services[NAME].methods_by_name["Run"]
    request, reply = GetMessageClass(method.input_type), GetMessageClass(method.output_type)
    call = channel.unary_unary(f"/{NAME}/Run", request.SerializeToString, reply.FromString)
    assert call(request(case=example("plain"))).services[0].id == "through"


def test_the_newer_version_of_reflection(channel):
    call = channel.stream_stream("/grpc.reflection.v1.ServerReflection/ServerReflectionInfo")
    (reply,) = call(iter([ServerReflectionRequest(list_services="").SerializeToString()]))
    assert NAME in [s.name for s in ServerReflectionResponse.FromString(reply).list_services_response.service]


@pytest.mark.parametrize("version", ["v1", "v1alpha"])
def test_reflection_finds_the_file_of_every_method(channel, version):
    call = channel.stream_stream(f"/grpc.reflection.{version}.ServerReflection/ServerReflectionInfo")
    files = {f"{NAME}.{method}": "sigdesign/v1/service.proto" for method in CALLS} | {
        "grpc.health.v1.Health.Check": health_pb2.DESCRIPTOR.name,
        "grpc.reflection.v1.ServerReflection.ServerReflectionInfo": "grpc/reflection/v1/reflection.proto",
        "sigdesign.v1.DesignRequest.case_file": "sigdesign/v1/design.proto",
        **dict.fromkeys([f"{NAME}.Guess", "Design", "", "."], grpc.StatusCode.NOT_FOUND.value[0]),
    }
    requests = (ServerReflectionRequest(file_containing_symbol=name).SerializeToString() for name in files)
    found = [
        reply.error_response.error_code
        or FileDescriptorProto.FromString(reply.file_descriptor_response.file_descriptor_proto[0]).name
        for reply in map(ServerReflectionResponse.FromString, call(requests))
    ]
    assert found == list(files.values())


def test_an_unknown_method(channel):
    assert failed(channel.unary_unary(f"/{NAME}/Guess"), b"").code() == grpc.StatusCode.UNIMPLEMENTED
