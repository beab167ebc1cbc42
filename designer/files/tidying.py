"""A file's data as people write it, put into the one spelling that the models take."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

from designer.errors import MOST_PROBLEMS, InputError, Place, Problem, refuse_any, unknown
from designer.files.document import Document, Written
from designer.files.numbers import bare, decimal_mark, number
from designer.files.shapes import Shape, identified, spelled, table_named_by

T = TypeVar("T")

_TRUTHS = {
    **dict.fromkeys(("true", "yes", "ja", "sand", "sann", "wahr", "vrai"), True),
    **dict.fromkeys(("false", "no", "nej", "nein", "falsk", "falsch", "faux"), False),
}
_Slot = tuple[Any, Place, str]
"""The list or mapping that holds a value, the value's place, and the key that names it."""


def validated(document: Document, data: Any, shape: Shape, parse: Callable[[Any], T], root: Place = ()) -> T:
    """Raises InputError with every problem of the file: in its tables, spelling, values and references."""
    if not document.is_tabular:
        with suppress(InputError):  # a clean file pays nothing for tolerance
            return parse(data)
    tidier = _Tidier(document.sources)
    data = tidier.tidied(data, shape, root)
    problems = [*document.problems, *tidier.problems]
    try:
        value = parse(data)
    except InputError as error:
        told = {problem.place for problem in problems}
        found = (replace(problem, place=(*root, *problem.place)) for problem in error.problems)
        problems += [problem for problem in found if problem.place not in told]
        told.update(problem.place for problem in problems)
        raise InputError(problems + [p for p in tidier.faulty_ids if p.place not in told]) from None
    refuse_any(problems)
    return value


class _Tidier:
    def __init__(self, sources: dict[Place, str]) -> None:
        self.problems: list[Problem] = []
        self.faulty_ids: list[Problem] = []
        self._sources = sources
        self._numbers: list[_Slot] = []
        self._texts: list[_Slot] = []

    def tidied(self, data: Any, shape: Shape, root: Place) -> Any:
        data = self._node(data, shape, root, root, "")
        self.problems += self._read_numbers()
        self.faulty_ids += self._match_ids()
        return data

    def _node(self, data: Any, shape: Shape, written: Place, place: Place, key: str) -> Any:
        if isinstance(data, list) and shape.is_pair and len(data) == len(shape.fields):
            data = dict(zip(shape.fields, data, strict=True))
        if isinstance(data, list) and shape.item:
            rows = [(i, row) for i, row in enumerate(data) if row is not None or not shape.item.fields]
            items: list[Any] = [None] * len(rows)
            for j, (i, row) in enumerate(rows):
                self._put(items, row, shape.item, (*written, i), (*place, j), key)
            return items
        if isinstance(data, dict) and shape.fields:
            record: dict[str, Any] = {}
            for given, value in data.items():
                name = given if given in shape.fields else spelled(given, shape.fields) or given
                if name in record:
                    self.problems.append(Problem((*place, name), "is given twice"))
                else:
                    inner = shape.fields.get(name, Shape())
                    self._put(record, value, inner, (*written, given), (*place, name), name)
            return record
        return data

    def _put(self, holder: Any, value: Any, shape: Shape, written: Place, place: Place, key: str) -> None:
        if written != place and written in self._sources:
            self._sources[place] = self._sources[written]  # studies name places in the tidied spelling
        if not isinstance(value, str):
            value = self._node(value, shape, written, place, key)
        elif shape.scalar is not None and (shape.choices or shape.scalar is not str) and not value.strip():
            value = None
        elif shape.choices:
            value = spelled(value, shape.choices) or str(value)
        elif shape.scalar is bool:
            value = _TRUTHS.get(value.strip().casefold(), value.strip())
        elif shape.scalar in (int, float):
            self._numbers.append((holder, place, key))
        else:
            value = str(value)
        holder[place[-1]] = value
        if shape.scalar is str and not shape.choices and isinstance(value, str | int):
            self._texts.append((holder, place, key))

    def _read_numbers(self) -> Iterator[Problem]:
        marks: dict[str, set[str]] = defaultdict(set)
        for holder, place, key in self._numbers:
            if mark := decimal_mark(bare(text := holder[place[-1]], key)):
                marks[text.file if isinstance(text, Written) else ""].add(mark)
        anywhere = {mark for found in marks.values() for mark in found}
        for holder, place, key in self._numbers:
            text = holder[place[-1]]
            if isinstance(text, Written):
                # The other files of a folder speak for one that shows nothing, if it is of their kind.
                likely, shown = text.likely_mark, marks[text.file]
                shown = shown or (anywhere if anywhere == {likely} else set())
            else:
                likely, shown = ".", {"."} if "," not in text else anywhere
            try:
                holder[place[-1]] = number(bare(text, key), key, shown, likely)
            except ValueError as error:
                yield Problem(place, str(error))

    def _match_ids(self) -> Iterator[Problem]:
        ids: dict[str, dict[str, None]] = defaultdict(dict)
        for holder, place, key in self._texts:
            # The rows of a table of measurements share the id of what they measure.
            if key == "id" and len(place) > 2 and isinstance(table := place[-3], str) and table != "rows":
                if (name := str(holder[key]).strip()) in ids[table]:
                    yield Problem(place, f"there is already a {table.removesuffix('s')} {name!r}")
                ids[table][name] = None
        if crossovers := ids.get("crossovers"):
            ids["tracks"] |= crossovers
        for table in ("turnouts", "crossovers", "crossings"):
            ids["elements"] |= ids.get(table, {})
        misses = 0
        for holder, place, key in self._texts:
            table = table_named_by(key)
            if table not in ids or misses > MOST_PROBLEMS:
                continue
            if match := identified(name := str(holder[place[-1]]).strip(), ids[table]):
                holder[place[-1]] = match
            elif table != "elements":  # a loop is an element too
                misses += 1
                yield Problem(place, unknown(table.removesuffix("s"), name, ids[table]))
