"""A copy of a case with other values."""

import re
from collections.abc import Mapping
from copy import deepcopy
from typing import Any

from pydantic import BaseModel

from designer.case.case import Case
from designer.case.parsing import parse_case
from designer.errors import Place, refusal, unknown

_STEP = re.compile(r"\[(\d{1,9})\]|\.([^.\[\]]+)")


def changed(case: Case, values: Mapping[str, Any]) -> Case:
    data = _plain(case)
    for path, value in values.items():
        _put(data, f".{path}", _plain(value), ())
    return parse_case(data)


def _plain(value: Any) -> Any:
    if isinstance(value, BaseModel):
        # A key that is spelled out can bind where its default does not.
        return value.model_dump(mode="json", exclude_unset=True)
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value.tolist() if hasattr(value, "tolist") else deepcopy(value)  # numpy's numbers and arrays


def _put(node: Any, path: str, value: Any, place: Place) -> None:
    key, rest = _first_step(node, path, place)
    if not rest:
        node[key] = value
        return
    if isinstance(node, dict) and node.get(key) is None:
        node[key] = [] if rest.startswith("[") else {}
    _put(node[key], rest, value, (*place, key))


def _first_step(node: Any, path: str, place: Place) -> tuple[Any, str]:
    """The key or row of `node` that the path starts with, and the rest of the path."""
    if not isinstance(node, dict | list):
        raise refusal(place, f"is one value, so it has no {path.removeprefix('.')!r}")
    rows = enumerate(node) if isinstance(node, list) else ()
    ids = {str(row["id"]): i for i, row in rows if isinstance(row, dict) and "id" in row}
    for name in sorted(ids, key=len, reverse=True):  # an id may itself hold a dot
        if path == f".{name}" or path.startswith(f".{name}."):
            return ids[name], path[len(name) + 1 :]
    if not (step := _STEP.match(path)):
        raise refusal(place, f"{path.removeprefix('.')!r} is not a path such as trains.IC.length_m")
    number, key, rest = step[1], step[2], path[step.end() :]
    if isinstance(node, dict):
        if key is None:
            raise refusal(place, f"is not a list, so it has no row [{number}]")
        return key, rest
    if key is not None:
        raise refusal(
            place, unknown("id", key, ids) if ids else "has no ids; name a row by number, as in [0]"
        )
    if int(number) >= len(node):
        raise refusal(place, f"has no row [{number}]: it has {len(node)}, and the first is [0]")
    return int(number), rest
