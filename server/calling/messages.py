"""A study's arguments as a request, and the nulls that a reply leaves out."""

from collections.abc import Mapping
from typing import Any, Literal, get_args, get_origin

from google.protobuf.message import Message

from designer.case import Layout
from designer.case.fields import Value
from designer.errors import refusal
from server.bridge import slots, to_message

# A name pattern binds a layout if the case sets it, even to its default.
_BINDING = ("rules", "board_name", "counter_name")


def request_of(kind: type[Message], fields: dict[str, Any]) -> Message:
    request = kind()
    for key, value in fields.items():
        if isinstance(value, Layout) and value.axle_counters == ():
            # A message cannot tell no counters from counters left out, which would then be assumed.
            getattr(request, f"{key}_file").content = value.model_dump_json().encode()
        elif isinstance(value, Value):
            field = getattr(request, key)
            field.CopyFrom(to_message(value, type(field)))
        elif isinstance(value, list | tuple) and value and isinstance(value[0], Value):
            for row in value:
                added = getattr(request, key).add()
                added.CopyFrom(to_message(row, type(added)))
        elif key == "objectives" and not value:
            raise refusal((key,), "must not be empty")  # the server would take its default
        elif value is not None:
            try:
                request.MergeFrom(kind(**{key: value}))
            except (TypeError, ValueError, OverflowError):
                raise refusal((key,), f"cannot be {value!r}") from None
    return request


def drop_defaults(message: Message, model: type[Value], values: Mapping[str, Any]) -> None:
    """Clear each field that is at its default, since an older server refuses those that it does not know."""
    for key, value in values.items():
        field, name = model.model_fields.get(key), f"{key}_table"
        if not getattr(message, name, None):
            name = key
        is_tag = field and get_origin(field.annotation) is Literal and len(get_args(field.annotation)) == 1
        if (
            field
            and not (is_tag or key in _BINDING)
            and value == field.get_default(call_default_factory=True)
        ):
            message.ClearField(name)
        elif isinstance(value, Value) and message.HasField(name):
            drop_defaults(getattr(message, name), type(value), dict(value))
        elif isinstance(value, list | tuple) and value and isinstance(value[0], Value):
            for row, filled in zip(value, getattr(message, name), strict=True):
                drop_defaults(filled, type(row), dict(row))


def with_nulls(data: dict[str, Any], *models: type[Value]) -> dict[str, Any]:
    """A null travels as an unset field, but a model may require the key."""
    for slot in slots(*models).values():
        if slot.key not in data:
            if slot.required:
                data[slot.key] = None
        else:
            for row in data[slot.key] if slot.repeated else [data[slot.key]]:
                if isinstance(row, dict):
                    with_nulls(row, *slot.types)
    return data
