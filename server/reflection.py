"""Server reflection, in both of its versions."""

from collections.abc import AsyncIterator
from typing import Any

import grpc
from google.protobuf import text_format
from google.protobuf.descriptor_pb2 import FileDescriptorProto
from google.protobuf.descriptor_pool import DescriptorPool
from google.rpc import error_details_pb2
from grpc_health.v1 import health_pb2
from grpc_reflection.v1alpha import reflection, reflection_pb2

from server.answers import SERVICE
from server.call_log import Record
from server.endings import Ending
from server.gate import Context, Gate

# They are the same on the wire, and Python's package has only the older.
_VERSIONS = ("grpc.reflection.v1.ServerReflection", reflection.SERVICE_NAME)
_METHOD = "ServerReflectionInfo"


class _Symbols:
    """A pool that also finds a method by its name, which protobuf's own does not."""

    def __init__(self, pool: DescriptorPool) -> None:
        self._pool = pool

    def __getattr__(self, name: str) -> Any:
        return getattr(self._pool, name)

    def FindFileContainingSymbol(self, symbol: str) -> Any:
        try:
            return self._pool.FindFileContainingSymbol(symbol)
        except KeyError:
            return self._pool.FindMethodByName(symbol).containing_service.file


def reflection_handlers(gate: Gate) -> list[grpc.GenericRpcHandler]:
    # Our files are not in the default pool. With error_details, a client can also decode a BadRequest.
    pool = DescriptorPool()
    for file in SERVICE.file, health_pb2.DESCRIPTOR, reflection_pb2.DESCRIPTOR, error_details_pb2.DESCRIPTOR:
        _add(pool, file)
    pool.AddSerializedFile(_newer_version())
    services = [SERVICE.full_name, "grpc.health.v1.Health", *_VERSIONS]
    servicer = reflection.aio.ReflectionServicer(services, _Symbols(pool))

    async def reflect(context: Context, record: Record) -> Ending:
        async def requests() -> AsyncIterator[Any]:
            while isinstance(payload := await context.read(), bytes):
                record.request_bytes += len(payload)
                yield reflection_pb2.ServerReflectionRequest.FromString(payload)

        async for reply in servicer.ServerReflectionInfo(requests(), context):
            record.reply_bytes += reply.ByteSize()
            await context.write(reply.SerializeToString())
        return Ending()

    methods = {_METHOD: gate.method(_METHOD, reflect)}
    return [grpc.method_handlers_generic_handler(version, methods) for version in _VERSIONS]


def _newer_version() -> bytes:
    older = str(FileDescriptorProto.FromString(reflection_pb2.DESCRIPTOR.serialized_pb))
    file = text_format.Parse(older.replace("v1alpha", "v1"), FileDescriptorProto())
    file.name = "grpc/reflection/v1/reflection.proto"
    file.ClearField("options")  # they call it deprecated
    return file.SerializeToString()


def _add(pool: DescriptorPool, file: Any) -> None:
    for dependency in file.dependencies:
        _add(pool, dependency)
    pool.AddSerializedFile(file.serialized_pb)
