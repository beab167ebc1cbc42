"""A request's bytes to its replies' bytes. It knows no sockets, so any thread or process can run it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from functools import partial
from typing import Any

from google.protobuf.message import DecodeError, Message
from google.protobuf.message_factory import GetMessageClass

from designer.case.fields import Value
from designer.case.parsing import in_input, parse
from designer.errors import Place, refusal, refuse_any
from server.bridge import to_data, to_message, unknown_fields
from server.calls import CALLS, Call
from server.generated import service_pb2
from server.notes import collected
from server.violations import located

SERVICE = service_pb2.DESCRIPTOR.services_by_name["DesignerService"]


def answer(
    name: str,
    payload: bytes,
    settings: Mapping[str, Any] | None = None,
    on_notes: Callable[[Sequence[str]], None] = lambda _: None,
) -> Iterator[bytes]:
    """The replies of the method `name`: one, unless it streams. Raises InputError.

    `settings` are the operator's keyword arguments for the study. The readers' notes on the request's files
    come first in a reply's `notes`. If it has no such field, `on_notes` gets them at the end.
    """
    call, method = CALLS[name], SERVICE.methods_by_name[name]
    has_notes = "notes" in call.reply.model_fields
    with collected() as noted:
        for result in _results(call, _decode(payload, GetMessageClass(method.input_type)), settings or {}):
            if noted and has_notes:
                result = result.model_copy(update={"notes": (*dict.fromkeys(noted), *dict(result)["notes"])})
            yield to_message(result, GetMessageClass(method.output_type)).SerializeToString()
    if not has_notes:
        on_notes(list(dict.fromkeys(noted)))


def _results(call: Call, request: Message, settings: Mapping[str, Any]) -> Iterator[Value]:
    options = parse(call.options, to_data(request, call.options))
    given = {key: value for key, value in options if value is not None}
    documents = {source: found for source in call.inputs if (found := source.document(request))}
    for source, document in documents.items():
        with located(partial(source.path, request)), document.blamed():
            given[source.key] = source.read(document)
    with located(partial(_path, call, request)), ExitStack() as blame:
        for document in (document for source, document in documents.items() if source.is_blamed):
            blame.enter_context(document.blamed(in_input))
        results = call.study(**given, **settings)
        yield from [results] if isinstance(results, Value) else results


def _path(call: Call, request: Message, place: Place) -> Place:
    """Where a problem that the study found lies in the request."""
    source = max((s for s in call.inputs if s.owns(place)), key=lambda s: len(s.root), default=None)
    if source is None or not in_input(place):
        return place
    return source.path(request, place)


def _decode(payload: bytes, kind: type[Message]) -> Message:
    try:
        request = kind.FromString(payload)
    except DecodeError:
        raise refusal((), f"the request is not a {kind.DESCRIPTOR.full_name} message") from None
    refuse_any(unknown_fields(request))
    return request
