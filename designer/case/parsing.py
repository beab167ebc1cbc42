"""Plain data to validated values, with pydantic's errors put in an engineer's words."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from designer.case.case import Case
from designer.case.references import reference_problems
from designer.errors import LAYOUT, InputError, Place, Problem, refuse_any, unknown
from designer.limits import beyond

M = TypeVar("M", bound=BaseModel)

_UNION_TAGS = {"simple", "lambda", "gamma", "<number>", "<table>"}
_COUNTED = {
    key: key for key in ("tracks", "stations", "trains", "services", "scenarios", "departures", "boards")
}
_CAUSES = {
    "missing": "is missing",
    "model_type": "should be a mapping of keys to values",
    "model_attributes_type": "should be a mapping of keys to values",
    "tuple_type": "should be a list",
    "float_type": "should be a number",
    "float_parsing": "should be a number",
    "finite_number": "should be a finite number",
    "string_type": "should be text",
    "bool_parsing": "should be true or false",
    "union_tag_not_found": "needs a model: simple, lambda or gamma",
}


def parse_case(data: Any) -> Case:
    """A case from plain data, as read from YAML or JSON. Raises InputError."""
    case = parse(Case, data)
    refuse_any(reference_problems(case))
    return case


def in_input(place: Place) -> bool:
    """Whether a problem that a study raises lies in its case or layout, and not in one of its options."""
    return not place or place[0] == LAYOUT or place[0] in Case.model_fields


def _long_lists(data: Any, place: Place = ()) -> Iterator[Problem]:
    """Before validation, so that the refusal is quick. No list of the formats lies deeper than this looks."""
    if isinstance(data, list | tuple):
        limit = _COUNTED.get(str(place[-1]) if place else "", "rows")
        yield from beyond(limit, len(data), "has {} rows", place)
    if len(place) < 4 and isinstance(data, dict | list | tuple):
        for key, value in data.items() if isinstance(data, dict) else enumerate(data):
            if isinstance(value, dict | list | tuple):
                yield from _long_lists(value, (*place, key))


def parse(model: type[M], data: Any) -> M:
    refuse_any(_long_lists(data))
    try:
        return model.model_validate(data)
    except ValidationError as error:
        details = error.errors(include_url=False)
        # A list whose rows all failed is also reported as too short.
        holders = {detail["loc"][:n] for detail in details for n in range(len(detail["loc"]))}
        raise InputError(
            Problem(_place(detail), _cause(model, detail))
            for detail in details
            if not (detail["type"] == "too_short" and detail["loc"] in holders)
        ) from None


def parse_arguments(model: type[M], arguments: Mapping[str, Any]) -> M:
    """A study's options, from the `locals()` of a function that has a parameter for each of them."""
    return parse(model, {key: arguments[key] for key in model.model_fields})


def _place(detail: ErrorDetails) -> Place:
    *parents, last = detail["loc"] or [""]
    keep_last = last != "" and (last not in _UNION_TAGS or detail["type"] == "extra_forbidden")
    return (*(part for part in parents if part not in _UNION_TAGS), *([last] if keep_last else []))


def _cause(root: type[BaseModel], detail: ErrorDetails) -> str:
    kind, given, context = detail["type"], detail["input"], detail.get("ctx", {})
    if kind == "extra_forbidden":
        *parents, model, key = ("", *detail["loc"])
        if model in ("simple", "lambda", "gamma") and key in _keys_at(root, tuple(parents[1:])):
            return f"is not used by the braking model {model}; leave it out"
        return unknown("key", str(detail["loc"][-1]), _keys_at(root, detail["loc"][:-1]))
    if kind == "union_tag_invalid":
        return unknown("braking model", context["tag"], ["simple", "lambda", "gamma"])
    if kind == "value_error":
        return str(context["error"])
    if kind == "too_short":
        return "must not be empty"
    if kind == "too_long":
        return f"can have at most {context['max_length']} rows"
    if kind.startswith(("float", "finite", "greater", "less")) and _is_nan(given):
        return "should be a finite number, not NaN"
    cause = _CAUSES.get(kind) or detail["msg"].removeprefix("Input ").removeprefix("String ")
    if kind == "missing" or isinstance(given, dict | list | tuple):
        return cause
    return f"{cause}, not {'empty' if given is None else _shown(given)}"


def _is_nan(value: Any) -> bool:
    if isinstance(value, str):
        return value.lower().lstrip("+-.") == "nan"
    return isinstance(value, float) and math.isnan(value)


def _shown(value: Any) -> str:
    if isinstance(value, int) and value.bit_length() > 200:
        return "a number this large"
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def _keys_at(model: type[BaseModel], location: Place) -> list[str]:
    models = [model]
    for part in location:
        if part in ("simple", "lambda", "gamma"):
            models = [m for m in models if part in get_args(m.model_fields["model"].annotation)]
        elif isinstance(part, str) and part not in _UNION_TAGS:
            models = [inner for m in models for inner in _models_in(m.model_fields[part].annotation)]
    return [key for m in models for key in m.model_fields]


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)
