"""A file's data as people write it, put into the one spelling that the models take."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

from designer.errors import MOST_PROBLEMS, InputError, Place, Problem, refuse_any, unknown
from designer.files.document import Document, Written
from designer.files.figures import Remarks, Slot, read_figures
from designer.files.notes import first_of, note
from designer.files.shapes import Shape, identified, is_placeholder, measure_of, spelled, table_named_by

T = TypeVar("T")

_TRUTHS = {
    **dict.fromkeys(("true", "yes", "ja", "sand", "sann", "wahr", "vrai", "waar", "verdadero", "vero"), True),
    **dict.fromkeys(
        ("false", "no", "nej", "nein", "nee", "falsk", "falsch", "faux", "onwaar", "falso"), False
    ),
}
_OPTIONAL_IDS = ("tracks", "stations", "services", "trains", "elements", "chainages", "platforms", "groups")


def validated(document: Document, data: Any, shape: Shape, parse: Callable[[Any], T], root: Place = ()) -> T:
    """Raises InputError with every problem of the file: in its tables, spelling, values and references."""
    if not document.is_tabular:
        with suppress(InputError):  # a clean file pays nothing for tolerance
            return parse(data)
    tidier = Tidier(document.sources)
    data = tidier.tidied(data, shape, root)
    for remark, places in tidier.remarks.items():
        note(f"{first_of([document.source_of(place) for place in places])}: {remark}")
    problems = [*document.problems, *tidier.problems]
    try:
        value = parse(data)
    except InputError as error:
        told = {problem.place for problem in problems}
        found = (replace(problem, place=(*root, *problem.place)) for problem in error.problems)
        # A row that lacks a value only because its cell was refused has no second fault.
        known = told | {p.place[:-1] for p in document.problems if p.place[len(root) + 1 :]}
        problems += [problem for problem in found if problem.place not in known]
        told.update(problem.place for problem in problems)
        raise InputError(problems + [p for p in tidier.faulty_ids if p.place not in told]) from None
    refuse_any(problems)
    return value


class Tidier:
    def __init__(self, sources: dict[Place, str]) -> None:
        self.problems: list[Problem] = []
        self.faulty_ids: list[Problem] = []
        self.remarks: Remarks = {}
        self._sources = sources
        self._numbers: list[Slot] = []
        self._texts: list[Slot] = []

    def tidied(self, data: Any, shape: Shape, root: Place) -> Any:
        data = self._node(data, shape, root, root, "")
        self.problems += read_figures(self._numbers, self.remarks)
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
                    self._put(
                        record, value, inner, (*written, given), (*place, name), measure_of((key, name))
                    )
            return record
        return data

    def _put(self, holder: Any, value: Any, shape: Shape, written: Place, place: Place, key: str) -> None:
        if written != place and written in self._sources:
            self._sources[place] = self._sources[written]  # studies name places in the tidied spelling
        if key == "period_s" and type(value) in (int, float):
            value = Written.exact(value)  # departures are read by it
        if not isinstance(value, str):
            value = self._node(value, shape, written, place, key)
        elif shape.scalar is not None and (shape.choices or shape.scalar is not str) and not value.strip():
            value = None
        elif shape.choices:
            value = spelled(value, shape.choices) or str(value)
        elif shape.scalar is bool:
            value = _TRUTHS.get(value.strip().casefold(), value.strip())
        elif shape.scalar in (int, float):
            self._numbers.append(Slot(holder, place, key))
        else:
            value = str(value)
        holder[place[-1]] = value
        if shape.scalar is str and not shape.choices and isinstance(value, str | int):
            self._texts.append(Slot(holder, place, key))

    def _match_ids(self) -> Iterator[Problem]:
        ids: dict[str, dict[str, None]] = defaultdict(dict)
        for slot in self._texts:
            # The rows of a table of measurements share the id of what they measure.
            table = slot.place[-3] if slot.key == "id" and len(slot.place) > 2 else None
            if isinstance(table, str) and table != "rows":
                if (name := str(slot.value).strip()) in ids[table]:
                    yield Problem(slot.place, f"there is already a {table.removesuffix('s')} {name!r}")
                ids[table][name] = None
        if crossovers := ids.get("crossovers"):
            ids["tracks"] |= crossovers
        for table in ("turnouts", "crossovers", "crossings"):
            ids["elements"] |= ids.get(table, {})
        misses, is_case = 0, "tracks" in ids
        for slot in self._texts:
            table, name = table_named_by(slot.key), str(slot.value).strip()
            refers = is_case and table in _OPTIONAL_IDS and isinstance(slot.holder, dict)
            if refers and is_placeholder(name) and name not in ids.get(table, ()):
                slot.put(None)
                self.remarks.setdefault(f"{name!r} is read as empty", []).append(slot.place)
            elif table not in ids or misses > MOST_PROBLEMS:
                continue
            elif match := identified(name, ids[table]):
                slot.put(match)
            elif table != "elements":  # a loop is an element too
                misses += 1
                yield Problem(slot.place, unknown(table.removesuffix("s"), name, ids[table]))
