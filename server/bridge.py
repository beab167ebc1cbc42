"""Pydantic models to and from protobuf messages, field by field of the same name.

Protobuf has no unions, so two rules stand in for them. A union of models is one message with the fields of
them all. A key that takes one value or a table has a second field, `<key>_table`.
"""

from base64 import urlsafe_b64decode
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin

from google.protobuf.message import Message
from google.protobuf.unknown_fields import UnknownFieldSet
from pydantic import BaseModel

from designer.case import Case
from designer.errors import Place, Problem, refusal

M = TypeVar("M", bound=Message)

_TABLE = "_table"
NEWER_CLIENT = "is the client newer than the server?"
"""Clients know the refusal of an unknown field by these words."""


@dataclass(frozen=True)
class Slot:
    """What a message field holds for a model."""

    key: str
    types: tuple[Any, ...]
    """One scalar type, or the models of a union."""
    repeated: bool
    required: bool


@cache
def slots(*models: type[BaseModel]) -> Mapping[str, Slot]:
    """The fields that the message of a model, or of a union of models, must have."""
    found = {}
    for key in dict.fromkeys(key for model in models for key in model.model_fields):
        fields = [model.model_fields[key] for model in models if key in model.model_fields]
        required = sum(field.is_required() for field in fields) == len(models)
        choices = _choices(*(field.annotation for field in fields))
        singles = tuple(choice for choice in choices if get_origin(choice) is not tuple)
        rows = _choices(*(get_args(choice)[0] for choice in choices if choice not in singles))
        if singles:
            found[key] = Slot(key, singles, repeated=False, required=required)
        if rows:
            found[key + _TABLE if singles else key] = Slot(key, rows, True, required and not singles)
    return found


def _choices(*annotations: Any) -> tuple[Any, ...]:
    """The plain types that annotations allow, without None."""
    found: list[Any] = []
    for annotation in annotations:
        origin, arguments = get_origin(annotation), get_args(annotation)
        if origin is Annotated:
            found += _choices(arguments[0])
        elif origin in (Union, UnionType):
            found += _choices(*arguments)
        elif origin is Literal:
            found += map(type, arguments)
        else:
            found.append(annotation)
    return tuple(choice for choice in dict.fromkeys(found) if choice is not NoneType)


def to_message(value: BaseModel, kind: type[M]) -> M:
    """The value's JSON as a message. A null is a field left unset."""
    message = kind()
    _fill(message, value.model_dump(mode="json", exclude_none=True))
    for case, filled in [(value, message), (getattr(value, "case", None), getattr(message, "case", message))]:
        if isinstance(case, Case):
            # A name pattern binds a layout only if the case sets it.
            for pattern in {"board_name", "counter_name"} - case.rules.model_fields_set:
                getattr(filled, "rules").ClearField(pattern)  # noqa: B009 (the message's type is not known)
    return message


def _fill(message: Message, data: dict[str, Any]) -> None:
    message.SetInParent()
    for key, value in data.items():
        if isinstance(value, dict):
            _fill(getattr(message, key), value)
        elif isinstance(value, list):
            rows = getattr(message, key + _TABLE if hasattr(message, key + _TABLE) else key)
            for row in value:
                if isinstance(row, dict):
                    _fill(rows.add(), row)
                else:
                    rows.append(row)
        elif isinstance(value, str) and isinstance(getattr(message, key), bytes):
            setattr(message, key, urlsafe_b64decode(value))  # as JSON holds bytes
        else:
            setattr(message, key, value)


def to_data(message: Message, *models: type[BaseModel], place: Place = ()) -> dict[str, Any]:
    """The model's fields that the message sets, as plain data that is still to be validated."""
    known = slots(*models)
    data: dict[str, Any] = {}
    for field, value in message.ListFields():
        if (slot := known.get(field.name)) is None:
            continue
        here = (*place, slot.key)
        if slot.key in data:
            raise refusal(place, f"give {slot.key} or {slot.key}{_TABLE}, not both")
        if field.message_type is None:
            data[slot.key] = list(value) if slot.repeated else value
        elif slot.repeated:
            data[slot.key] = [to_data(row, *slot.types, place=(*here, i)) for i, row in enumerate(value)]
        else:
            data[slot.key] = to_data(value, *slot.types, place=here)
    # An empty list is not sent, so it counts as left out wherever the model allows that.
    return {slot.key: [] for slot in known.values() if slot.repeated and slot.required} | data


def field_path(message: Message, place: Place) -> Place:
    """A place in a model as a path in its message, which differs where the message holds a table."""
    node: Any = message
    for i, part in enumerate(place):
        if isinstance(part, int):
            node = node[part] if hasattr(node, "add") and part < len(node) else None
        elif isinstance(node, Message) and part in node.DESCRIPTOR.fields_by_name:
            if getattr(node, part + _TABLE, None):
                return (*place[:i], part + _TABLE, *place[i + 1 :])
            node = getattr(node, part)
        else:
            break
    return place


def unknown_fields(message: Message, place: Place = ()) -> Iterator[Problem]:
    """Fields of a newer contract. To skip one would be to design without a rule that was asked for."""
    for stray in UnknownFieldSet(message):  # type: ignore[attr-defined]
        yield Problem(place, f"unknown field number {stray.field_number}; {NEWER_CLIENT}")
    for field, value in message.ListFields():
        if isinstance(value, Message):
            yield from unknown_fields(value, (*place, field.name))
        elif field.message_type is not None:
            for i, row in enumerate(value):
                yield from unknown_fields(row, (*place, field.name, i))
