"""YAML and JSON text as plain data that remembers its line numbers."""

import json
import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import yaml

from designer.errors import LAYOUT, InputError, Place, Problem, refusal
from designer.files.encoding import decode as decode
from designer.limits import current, enforce

_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_NULLS = ("", "~", "null", "Null", "NULL")
_BOOLEANS = {"true": True, "True": True, "TRUE": True, "false": False, "False": False, "FALSE": False}
_INTEGER = re.compile(r"[-+]?[0-9]{1,30}")
_FLOAT = re.compile(r"[-+]?(\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]+)?")
_WHOLE = re.compile(r"[-+]?[0-9]+(\+[0-9]+|:[0-9]+)?")
_NO_BREAK = re.compile(r"^[ \xa0]*(?:-[ \xa0]+)?(?:\w+:[ \xa0]+)?", re.MULTILINE)
"""Where text pasted from a page has no-break spaces that YAML cannot take."""

_ROW = re.compile(r"(?<![\w.'\]])([a-z_.]+)\[(\d+)\](?![.\[]\w)")


class Written(str):
    """A cell's text, with what its file tells about decimal marks, and its heading or format about units."""

    file = likely_mark = unit = ""
    is_exact = False
    """It was held as a number, so its point is a decimal point."""
    shows_hours = False

    @classmethod
    def in_file(cls, text: str, file: str, likely_mark: str) -> "Written":
        written = cls(text)
        written.file, written.likely_mark = file, likely_mark
        return written

    @classmethod
    def exact(cls, figure: float | str) -> "Written":
        written = cls(figure)
        written.is_exact = True
        return written


@dataclass(frozen=True)
class Document:
    name: str
    data: Any
    sources: dict[Place, str] = field(default_factory=dict)
    """Where each key and row stands, as `case.yaml:12`."""
    is_layout: bool = False
    is_tabular: bool = False
    problems: tuple[Problem, ...] = ()
    """Faults in its tables, kept to be reported together with those in its values."""
    incomplete: frozenset[str] = frozenset()
    """The tables of which such a fault has kept something from being read."""
    hidden_by: "Callable[[Document, Sequence[Problem]], list[Problem]] | None" = None
    """Finds the faults that would show only once the given ones are mended."""

    def source_of(self, place: Place) -> str:
        while place and place not in self.sources:
            place = place[:-1]
        return self.sources.get(place, self.name)

    def _holds(self, place: Place) -> bool:
        return (place[:1] == (LAYOUT,)) == self.is_layout or (not self.is_layout and place in self.sources)

    @contextmanager
    def blamed(self, only: Callable[[Place], bool] = lambda place: True) -> Iterator[None]:
        """Give this file and its lines to the problems raised inside that name no source yet.

        A problem at a place that `only` rejects is not the file's.
        """
        try:
            yield
        except InputError as error:
            problems = list(error.problems)
            own = [p for p in problems if not p.source and p.place and self._holds(p.place) and only(p.place)]
            if self.hidden_by and (own or set(problems) & set(self.problems)):
                problems += self.hidden_by(self, problems)
            raise InputError(
                problem
                if problem.source or not (self._holds(problem.place) and only(problem.place))
                else replace(problem, source=self.source_of(problem.place), cause=self._cause(problem))
                for problem in problems
            ) from None

    def _cause(self, problem: Problem) -> str:
        if self.is_tabular and problem.place == ("timetable",) and "timetable" not in self.data:
            return f"{problem.cause}; `sigdesign template --from CASE --with timetable` adds its sheet"
        return self.with_rows(problem.cause, problem.place)

    def with_rows(self, text: str, near: Place = ()) -> str:
        """In tables, `line.gradients[0]` is known by its sheet and row, and so is `gradients[0]` near it."""

        def row(match: re.Match[str]) -> str:
            keys = (*match[1].split("."), int(match[2]))
            places = ((*near[:n], *keys) for n in range(len(near) + 1))
            source = next((self.sources[place] for place in places if place in self.sources), match[0])
            return source.removeprefix(self.source_of(near).rpartition(", row ")[0] + ", ")

        return _ROW.sub(row, text) if self.is_tabular else text


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            enforce("file_bytes", os.fstat(file.fileno()).st_size, "has {} bytes", source=str(path))
            content = file.read(min(current().file_bytes + 1, 2**30))  # a pipe or device has no size
    except OSError as error:
        hint = _other_ending(path) if isinstance(error, FileNotFoundError) else ""
        raise refusal((), f"cannot be read: {error.strerror}{hint}", str(path)) from None
    enforce("file_bytes", len(content), "has at least {} bytes", source=str(path))
    return content


def _other_ending(path: Path) -> str:
    """Windows hides the endings of names, so they are left out, guessed or given twice."""
    endings = (".xlsx", ".xlsm", ".csv", ".yaml", ".json")
    names = (name + ending for name in (path.name, path.stem) for ending in endings)
    return next((f"; did you mean {name}?" for name in names if os.path.isfile(path.parent / name)), "")


def parse_document(content: bytes, name: str, *, typed: bool = False) -> Document:
    """Read YAML or JSON.

    YAML scalars stay text, and the field that takes one decides its type: a station `No` or `007` keeps its
    spelling. With `typed`, they are resolved as YAML 1.2 does, for formats whose schema depends on that.
    """
    enforce("file_bytes", len(content), "has {} bytes", source=name)
    text = decode(content, name)
    builder = _Builder(yaml.parse(text, Loader=_Loader), name, typed)
    try:
        data, lines = builder.document(), builder.lines
    except RecursionError:
        raise refusal((), "is nested too deeply to be read", name) from None
    except yaml.YAMLError as error:
        # YAML is not quite a superset of JSON: it refuses escaped surrogate pairs and some tabs.
        if (spaced := _NO_BREAK.sub(lambda match: match[0].replace("\xa0", " "), text)) != text:
            return parse_document(spaced.encode(), name, typed=typed)
        if (data := _read_json(text, name)) is None:
            raise _not_yaml(error, name) from None
        lines = {}
        _enforce_size(data, name)
    if data is None:
        raise refusal((), "is empty", name)
    return Document(name, data, {place: f"{name}:{line}" for place, line in lines.items()})


def _enforce_size(data: Any, name: str) -> None:
    level, count, depth = [data], 0, 0
    while level:
        enforce("values", count := count + len(level), "holds at least {} values", source=name)
        enforce("nesting", depth, "is nested {} levels deep", source=name)
        inner = (
            node.values() if isinstance(node, dict) else node
            for node in level
            if isinstance(node, dict | list)
        )
        level, depth = [value for values in inner for value in values], depth + 1


def _read_json(text: str, name: str) -> Any:
    def mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(unique := dict(pairs)) < len(pairs):
            raise ValueError("a key is given twice")
        return unique

    try:
        data = json.loads(text, object_pairs_hook=mapping)
        json.dumps(data, ensure_ascii=False).encode()  # a lone surrogate is not text
    except json.JSONDecodeError as error:
        if name.lower().endswith(".json"):
            raise refusal((), f"is not valid JSON: {error.msg}", f"{name}:{error.lineno}") from None
        return None
    except (ValueError, RecursionError):
        return None
    return data


def _not_yaml(error: yaml.YAMLError, name: str) -> InputError:
    if not isinstance(error, yaml.MarkedYAMLError):
        return refusal((), "is not YAML or JSON text: it holds control characters", name)
    source = f"{name}:{error.problem_mark.line + 1}" if error.problem_mark else name
    cause = " ".join(part for part in (error.problem, error.context) if part)
    if "nesting depth" in cause:
        cause = f"it is nested far over the limit nesting of {current().nesting}"
    elif "cannot start any token" in cause:
        cause += "; indent with spaces, and quote text that starts with @, % or `"
    return refusal((), f"is not valid YAML: {cause}", source)


def _is_fraction(key: Any, before: Any) -> bool:
    return (
        isinstance(before, yaml.ScalarEvent)
        and bool(_WHOLE.fullmatch(before.value))
        and before.end_mark is not None
        and (key.start_mark.line, key.start_mark.column) == (before.end_mark.line, before.end_mark.column + 1)
    )


class _Builder:
    """Builds data from parser events, which PyYAML's own loader would read by the rules of YAML 1.1."""

    def __init__(self, events: Iterator[Any], name: str, typed: bool) -> None:
        self.events, self.name, self.typed = events, name, typed
        self.lines: dict[Place, int] = {}
        self.anchors: dict[str, tuple[Any, int, int]] = {}
        """Each anchored value, with the count and the depth of the values in it."""
        self._limits = current()
        self._values = self._aliases = self._deepest = 0

    def document(self) -> Any:
        data, seen = None, False
        for event in self.events:
            if isinstance(event, yaml.NodeEvent) and (node := self._node(event, ())) is not None:
                if seen:
                    raise self._refusal(event, (), "holds a second YAML document")
                data, seen = node, True
        return data

    def _refusal(self, event: Any, place: Place, cause: str) -> InputError:
        return refusal(place, cause, f"{self.name}:{event.start_mark.line + 1}")

    def _node(self, event: Any, place: Place) -> Any:
        if place:
            self.lines.setdefault(place, event.start_mark.line + 1)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self._refusal(event, place, f"*{event.anchor} refers to no finished anchor")
            value, count, depth = self.anchors[event.anchor]
            self._aliases += 1
            self._count(event, count, len(place) + depth)
            return value
        values_before, deepest_before, self._deepest = self._values, self._deepest, 0
        self._count(event, 1, len(place))
        if isinstance(event, yaml.ScalarEvent):
            value = self._scalar(event)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self._node(item, (*place, i)) for i, item in enumerate(self._children())]
        else:
            value = self._mapping(place)
        if event.anchor:
            self.anchors[event.anchor] = value, self._values - values_before, self._deepest - len(place)
        self._deepest = max(self._deepest, deepest_before)
        return value

    def _count(self, event: Any, values: int, depth: int) -> None:
        self._values, self._deepest, limits = self._values + values, max(self._deepest, depth), self._limits
        if self._values > limits.values or depth > limits.nesting or self._aliases > limits.aliases:
            source = f"{self.name}:{event.start_mark.line + 1}"
            enforce("nesting", depth, "is nested {} levels deep", source=source)
            enforce("aliases", self._aliases, "has at least {} aliases", source=source)
            enforce("values", self._values, "holds or repeats at least {} values", source=source)

    def _children(self) -> Iterator[Any]:
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield event

    def _mapping(self, place: Place) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        last = None
        for event in self._children():
            if not isinstance(key := getattr(event, "value", None), str):
                raise self._refusal(event, place, "has a key that is not plain text")
            if key.isdigit() and not self.typed and _is_fraction(event, last):
                # In {km: 14,75} YAML sees a key 75 with no value.
                if self._node(next(self.events), place) is not None:
                    raise self._refusal(event, (*place, key), "needs a space after the comma before it")
                mapping[next(reversed(mapping))] += f",{key}"
                last = None
                continue
            if key in mapping:
                raise self._refusal(event, (*place, key), "is given twice")
            self.lines[(*place, key)] = event.start_mark.line + 1
            mapping[key] = self._node(last := next(self.events), (*place, key))
        merged = mapping.pop("<<", [])
        for other in merged if isinstance(merged, list) else [merged]:
            if not isinstance(other, dict):
                raise refusal(
                    place, "<< can only merge mappings", f"{self.name}:{self.lines[(*place, '<<')]}"
                )
            mapping = other | mapping
        return mapping

    def _scalar(self, event: Any) -> Any:
        text = event.value
        if event.style or event.tag:
            return text
        if text in _NULLS:
            return None
        if self.typed:
            if text in _BOOLEANS:
                return _BOOLEANS[text]
            if _INTEGER.fullmatch(text):
                return int(text)
            if _FLOAT.fullmatch(text):
                return float(text)
        return text
