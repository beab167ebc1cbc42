"""The faults of a case that others hide, so that one round of errors gives them all.

Values are checked before references, those before the geometry, that before the runs, and those before
the headways. So what is faulty is taken out, with all that depends on it, and the rest is checked again.
"""

from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import replace
from typing import Any

from designer.case import Case, parse_case
from designer.errors import InputError, Place, Problem
from designer.files.document import Document
from designer.files.shapes import shape_of
from designer.files.tidying import Tidier

_ROUNDS, _MOST_KNOWN = 12, 200
_LIMITS = ("line", "speed_limits")
_LINE = ("tracks", "turnouts", "crossovers", "crossings", "joints", "buffer_stops")
_SHAPES_THE_LINE = {*_LINE, "platforms", "settings", "rules", "signalling"}
"""Without one of their rows, a sound route or stop could look faulty."""
_ANY_TRAIN = {
    "length_m": 10,
    "max_kmh": 100,
    "acceleration_ms2": 3,
    "service_braking_ms2": 3,
    "braking": {"model": "simple", "deceleration_ms2": 3, "permitted_delay_s": 0, "indication_delay_s": 0},
}


def _is_in_a_row(problem: Problem) -> bool:
    """Or between the rows of the speed limits."""
    return problem.place == _LIMITS or any(isinstance(part, int) for part in problem.place)


def hidden_faults(document: Document, known: Sequence[Problem]) -> list[Problem]:
    if len(known) > _MOST_KNOWN or any("--limit" in problem.cause for problem in known):
        return []
    rest = _Rest(Tidier({}).tidied(document.data, shape_of(Case), ()), set(document.incomplete))
    found: list[Problem] = []
    faults = [problem for problem in known if problem.place]
    for number in range(_ROUNDS):
        if not rest.take_out(faults) and number:
            break
        if not (faults := rest.faults()):
            break
        found += [problem for problem in faults if not rest.follows(problem)]
    told = {problem.place for problem in known}
    return [problem for problem in found if problem.place not in told]


class _Rest:
    """What is left of a case. Places stay those of the whole."""

    def __init__(self, data: dict[str, Any], incomplete: set[str]) -> None:
        self._data, self._incomplete = deepcopy(data), incomplete
        self._rows: set[Place] = set()
        self._ids: set[str] = set()

    def take_out(self, faults: Sequence[Problem]) -> bool:
        """Whether anything has changed."""
        before = repr(self._data), len(self._rows), len(self._incomplete)
        for problem in faults:
            self._take_out(problem.place, problem.cause)
        return before != (repr(self._data), len(self._rows), len(self._incomplete))

    def _take_out(self, place: Place, cause: str) -> None:
        if place[:1] in (("timetable",), ("disturbances",)) and not any(isinstance(p, int) for p in place):
            self._data.pop(str(place[0]), None)
        elif place == _LIMITS:
            self._incomplete.add("speed_limits")
        elif (at := next((i for i, part in enumerate(place) if isinstance(part, int)), None)) is None:
            self._incomplete.add(str(place[0]))
            if place[0] not in ("line", "trains", "services", "scenarios"):
                self._data.pop(str(place[0]), None)
        elif isinstance(row := self._at(place[: at + 1]), dict):
            self._row(place[: at + 1], row, place[at + 1 :], cause)
        else:
            self._rows.add(place[: at + 1])

    def _row(self, place: Place, row: dict[str, Any], inside: Place, cause: str) -> None:
        table, name = str(place[-2]), row.get("id")
        if table == "tracks" and (inside == ("max_kmh",) or "needs max_kmh" in cause):
            row["max_kmh"] = 40
        elif table == "trains" and name and inside != ("id",):
            row.clear()
            row.update(_ANY_TRAIN, id=name)
            for i, service in enumerate(self._data.get("services") or ()):
                # Where a train stands after it has reversed depends on its length.
                if service.get("train") == name and "reverses" in repr(service.get("stops")):
                    self._row(("services", i), service, (), "")
        else:
            self._rows.add(place)
            self._incomplete.add(table)
            self._ids.update(repr(str(text).strip()) for text in (name, row.get("chainage")) if text)

    def _at(self, place: Place) -> Any:
        node: Any = self._data
        try:
            for part in place:
                node = node[part]
        except (LookupError, TypeError):
            return None
        return node

    def follows(self, problem: Problem) -> bool:
        """Whether it may come only of what was taken out."""
        if not _is_in_a_row(problem):
            return True
        if problem.place[0] == "services" and "stops" in self._incomplete and "stops" not in problem.place:
            return True  # a lost stop may start, end or reverse the route
        if problem.cause.startswith("unknown platform"):
            return "stations" in self._incomplete
        is_reference = problem.cause.startswith("unknown ")
        return is_reference and any(name in problem.cause.partition(";")[0] for name in self._ids)

    def faults(self) -> list[Problem]:
        from designer.blocking.railway import Railway

        origins: dict[Place, Place] = {}
        data = self._kept(self._data, (), (), origins)
        line = data.get("line") or {}
        if "speed_limits" in self._incomplete:
            line["speed_limits"] = [*(line.get("speed_limits") or ()), *_any_limits(line)]
        if not (data.get("timetable") or {}).get("departures"):
            data.pop("timetable", None)
        try:
            case = parse_case(data)
            if not self._incomplete & _SHAPES_THE_LINE:
                lacks_stops = "stops" in self._incomplete
                Railway(case.model_copy(update={"scenarios": ()}) if lacks_stops else case)
        except InputError as error:
            return [_as_in_whole(problem, origins) for problem in error.problems]
        return []

    def _kept(self, node: Any, whole: Place, here: Place, origins: dict[Place, Place]) -> Any:
        if isinstance(node, dict):
            return {key: self._kept(v, (*whole, key), (*here, key), origins) for key, v in node.items()}
        if not isinstance(node, list):
            return node
        kept = [i for i in range(len(node)) if (*whole, i) not in self._rows]
        origins.update(((*here, j), (*whole, i)) for j, i in enumerate(kept))
        return [self._kept(node[i], (*whole, i), (*here, j), origins) for j, i in enumerate(kept)]


def _any_limits(line: dict[str, Any]) -> Iterator[dict[str, Any]]:
    for chainage in {track.get("chainage") for track in line.get("tracks") or ()}:
        yield {"from_km": -100_000, "to_km": 100_000, "kmh": 100, "chainage": chainage}


def _as_in_whole(problem: Problem, origins: dict[Place, Place]) -> Problem:
    place = problem.place
    for n in range(len(place), 0, -1):
        if place[:n] in origins:
            return replace(problem, place=(*origins[place[:n]], *place[n:]))
    return problem
