"""What the service's tests share."""

import json

import grpc
import pytest
from google.protobuf.json_format import MessageToDict, ParseDict

from server.generated.case_pb2 import Case
from server.generated.file_pb2 import File

TIMEOUT_S = 60


def connect(address):
    return grpc.insecure_channel(address, options=[("grpc.enable_http_proxy", 0)])


def typed(data):
    """Plain case data as a message, built as a user would, without the bridge."""
    return ParseDict(data, Case())


def as_file(data, name="case.json"):
    return File(name=name, content=json.dumps(data, indent=1).encode())


def assert_same(reply, result):
    """A message has no way to send a null or an empty list but to leave it out."""

    def sent(node):
        if isinstance(node, dict):
            return {key: sent(value) for key, value in node.items() if value not in (None, [])}
        return [sent(item) for item in node] if isinstance(node, list) else node

    expected = sent(json.loads(result.model_dump_json()))
    assert MessageToDict(reply, preserving_proto_field_name=True) == expected


def refused(method, request):
    """The message of a call that must end with INVALID_ARGUMENT."""
    with pytest.raises(grpc.RpcError) as caught:
        method(request, timeout=TIMEOUT_S)
    assert caught.value.code() == grpc.StatusCode.INVALID_ARGUMENT, caught.value.details()
    return caught.value.details()


def failed(method, request, **arguments):
    """The error of a call that must not succeed."""
    with pytest.raises(grpc.RpcError) as caught:
        method(request, **{"timeout": TIMEOUT_S} | arguments)
    return caught.value
