"""A request's bytes to its replies' bytes. It knows no sockets, so any thread or process can run it."""

from collections.abc import Iterator
from contextlib import ExitStack

from google.protobuf.message import DecodeError, Message
from google.protobuf.message_factory import GetMessageClass

from designer.case.fields import Value
from designer.case.parsing import parse
from designer.errors import refusal, refuse_any
from server.bridge import to_data, to_message, unknown_fields
from server.calls import CALLS
from server.generated import service_pb2

SERVICE = service_pb2.DESCRIPTOR.services_by_name["DesignerService"]


def answer(name: str, payload: bytes) -> Iterator[bytes]:
    """The replies of the method `name`: one, unless it streams. Raises InputError."""
    call, method = CALLS[name], SERVICE.methods_by_name[name]
    request = _decode(payload, GetMessageClass(method.input_type))
    options = parse(call.options, to_data(request, call.options))
    given = {key: value for key, value in options if value is not None}
    documents = [source.document(request) for source in call.inputs]
    with ExitStack() as blame:
        for source, document in zip(call.inputs, documents, strict=True):
            if document:
                blame.enter_context(document.blamed())
                given[source.key] = source.read(document)
        results = call.study(**given)
        for result in [results] if isinstance(results, Value) else results:
            yield to_message(result, GetMessageClass(method.output_type)).SerializeToString()


def _decode(payload: bytes, kind: type[Message]) -> Message:
    try:
        request = kind.FromString(payload)
    except DecodeError:
        raise refusal((), f"the request is not a {kind.DESCRIPTOR.full_name} message") from None
    refuse_any(unknown_fields(request))
    return request
