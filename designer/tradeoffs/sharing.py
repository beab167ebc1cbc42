"""Keeping a front small in memory: it can hold millions of boards, counters and headways."""

import sys
from collections.abc import Iterable
from typing import Any, TypeVar

from designer.case.fields import Value

Row = TypeVar("Row", bound=Value)


class SharedRows:
    """Rows are immutable, so neighbouring points can have the very same one where theirs are equal."""

    def __init__(self) -> None:
        self._last: dict[str, dict[tuple[Any, ...], Any]] = {}
        self._fields: dict[frozenset[str], set[str]] = {}

    def __call__(self, kind: str, rows: Iterable[Row]) -> tuple[Row, ...]:
        last, own, shared = self._last.get(kind, {}), {}, []
        for row in rows:
            key = tuple(row.__dict__.values())
            own[key] = last.get(key) or self._lean(row)
            shared.append(own[key])
        self._last[kind] = own
        return tuple(shared)

    def _lean(self, row: Row) -> Row:
        """Its name, and pydantic's set of the fields that were given, are two fifths of its size."""
        fields = row.model_fields_set
        object.__setattr__(row, "__pydantic_fields_set__", self._fields.setdefault(frozenset(fields), fields))
        if name := row.__dict__.get("name"):
            row.__dict__["name"] = sys.intern(name)
        return row
