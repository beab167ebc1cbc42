"""What a model accepts at each key, from which tables and tolerant reading are derived."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin
from unicodedata import normalize

from pydantic import BaseModel

from designer.case.fields import OneStep, Row, plain_id

_UNITS = {
    "km": "km", "m": "m", "s": "s", "kmh": "km/h", "ms2": "m/s²", "t": "t", "kn": "kN", "n": "N",
    "permille": "‰", "percent": "%", "percentage": "%", "ms": "m/s",
}  # fmt: skip
_AMOUNTS = ("mean", "sd", "scale", "shift", "values", "cap")
_PLACEHOLDER = re.compile(r"[-\u2010-\u2015\u2212]{1,3}|n/?a|n\.a\.?|none|null|nan|\(blank\)", re.IGNORECASE)
# Any other reference is named after its table, as `track` is after `tracks`.
_REFERS_TO = {
    **dict.fromkeys(("loop_of", "route", "branch", "other", "from_track", "to_track", "at_track"), "tracks"),
    **dict.fromkeys(("leader", "follower", "forms", "alternatives"), "services"),
}


@dataclass(frozen=True)
class Shape:
    """A union has the traits of all its members. With none, it is carried as JSON."""

    scalar: type | None = None
    choices: tuple[str, ...] = ()
    fields: dict[str, "Shape"] = field(default_factory=dict)
    item: "Shape | None" = None
    is_pair: bool = False
    meaning: str = ""
    required: bool = False
    default: Any = None

    def __or__(self, other: "Shape") -> "Shape":
        shared = {key: self.fields[key] | other.fields[key] for key in self.fields.keys() & other.fields}
        return replace(
            self,
            scalar=self.scalar or other.scalar,
            choices=tuple(dict.fromkeys(self.choices + other.choices)),
            fields=self.fields | other.fields | shared,
            item=self.item or other.item,
        )


@cache
def shape_of(model: type[BaseModel]) -> Shape:
    fields = {
        key: replace(
            _shape(info.annotation, info.metadata),
            meaning=info.description or "",
            required=info.is_required(),
            default=None if info.is_required() or info.default_factory else info.default,
        )
        for key, info in model.model_fields.items()
    }
    return Shape(fields=fields, is_pair=issubclass(model, Row))


def _shape(annotation: Any, metadata: Iterable[Any] = ()) -> Shape:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if OneStep in metadata:
        return replace(_shape(annotation), scalar=float)
    if origin is Annotated:
        return _shape(arguments[0], arguments[1:])
    if origin in (Union, UnionType):
        shape, *others = (_shape(member) for member in arguments if member is not NoneType)
        for other in others:
            shape |= other
        return shape
    if origin is Literal:
        return Shape(type(arguments[0]), tuple(value for value in arguments if isinstance(value, str)))
    if origin is list or (origin is tuple and arguments[-1] is ...):
        return Shape(item=_shape(arguments[0]))
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return shape_of(annotation)
    return Shape(annotation if annotation in (str, bool, int, float) else None)


def unit_of(key: str) -> str:
    return "" if "_per_" in key else _UNITS.get(key.rpartition("_")[2], "")


def measure_of(keys: tuple[str, ...]) -> str:
    """The key that names the unit. A distribution's amounts are in that of the key that holds it."""
    return keys[-2] if keys[-1] in _AMOUNTS and keys[1:] and unit_of(keys[-2]) else keys[-1]


def is_placeholder(text: str) -> bool:
    """What people put in a cell to show that it is meant to be empty."""
    return bool(_PLACEHOLDER.fullmatch(text))


def table_named_by(key: str) -> str:
    """The table whose ids a key would refer to."""
    return _REFERS_TO.get(key, key.removesuffix("s") + "s")


def folded(name: str) -> str:
    """What `from_km`, `From km` and `From (km)` have in common."""
    return re.sub(r"[\W_]+", "", normalize("NFKC", name).casefold())


def spelled(name: str, known: Iterable[str]) -> str | None:
    """The one known key or choice that `name` spells."""
    matches = [candidate for candidate in known if folded(candidate) == folded(name)]
    return matches[0] if len(matches) == 1 else None


def identified(name: str, ids: Iterable[str]) -> str | None:
    """The one id that `name` refers to. Punctuation tells ids apart, and so does case where it must."""
    if name in ids:
        return name
    matches = {candidate for candidate in ids if plain_id(candidate) == plain_id(name)}
    return matches.pop() if len(matches) == 1 else None
