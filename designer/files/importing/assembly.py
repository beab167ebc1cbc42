"""An imported line and its trains, made into a case."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from operator import attrgetter
from typing import Any, Literal

from designer.case import Case, parse_case
from designer.case.fields import sign_of
from designer.case.rules import Rules
from designer.case.trains import LambdaBraking
from designer.dynamics.studies import run
from designer.errors import InputError, Problem, refusal, unknown
from designer.files.importing.assumed_braking import assumed_braking
from designer.files.importing.equivalent_braking import as_simple
from designer.files.importing.imported import ImportedFleet, ImportedLine, ImportedTrain

BrakingModel = Literal["simple", "lambda"]
TRACK = "main"


def assemble(line: ImportedLine, fleet: ImportedFleet, headway_s: float, braking: BrakingModel) -> Case:
    if braking not in ("simple", "lambda"):
        raise refusal((), unknown("braking model", braking, ["simple", "lambda"]))
    if not 0 < headway_s <= 1_000_000:
        raise refusal((), f"the headway should be above 0 and at most 1000000 s, not {headway_s:g}")
    notes = line.notes + fleet.notes
    assumed = list(notes.assumed)
    data: dict[str, Any] = {
        "name": line.name,
        "line": _line(line),
        **_rules(line, assumed),
        "trains": [_train(train, line, assumed) for train in fleet.trains],
        "services": [service for train in fleet.trains for service in _services(train, line)],
        "scenarios": [
            {"id": f"A-{t.id}", "case": "A", "leader": t.id, "follower": t.id, "headway_s": headway_s}
            for t in fleet.trains
        ],
    }
    try:
        if braking == "simple":
            _simplify_braking(data, assumed)
        case = parse_case(data | {"assumptions": [*assumed, *(f"Left out: {n}" for n in notes.left_out)]})
        run(case)  # a train that stalls would leave a case that no study takes
    except InputError as error:
        raise InputError(_traced(problem, line, fleet) for problem in error.problems) from None
    return case


def _simplify_braking(data: dict[str, Any], assumed: list[str]) -> None:
    """A lambda train slows early for each lower limit, so it would not keep the source's running times."""
    case = parse_case(data)
    for row, train in zip(data["trains"], case.trains, strict=True):
        if isinstance(train.braking, LambdaBraking):
            row["braking"] = as_simple(case, train, train.braking)
    if any(isinstance(train.braking, LambdaBraking) for train in case.trains):
        assumed.append(
            "Each brake percentage is written as simple braking with the same distances from top speed on "
            "level track. ETCS curves therefore do not slow the trains ahead of lower speed limits."
        )


def _line(line: ImportedLine) -> dict[str, Any]:
    return {
        "tracks": [{"id": TRACK, "from_km": line.sections[0].from_km, "to_km": line.sections[-1].to_km}],
        "speed_limits": list(_spans(line, "kmh")),
        "gradients": [span for span in _spans(line, "permille") if span["permille"]],
    }


def _spans(line: ImportedLine, key: str) -> Iterator[dict[str, float]]:
    for value, group in groupby(line.sections, attrgetter(key)):
        sections = list(group)
        yield {"from_km": sections[0].from_km, "to_km": sections[-1].to_km, key: value}


def _rules(line: ImportedLine, assumed: list[str]) -> dict[str, Any]:
    assumed.append("The line is one track without stations. Signalling times and rules are the defaults.")
    rules = Rules()
    if (
        line.sections[-1].to_km - line.sections[0].from_km
    ) * 1000 > 2 * rules.overlap_m + rules.min_section_m:
        return {}
    assumed.append("The line is too short for the default overlap_m and min_section_m, so both are 0.")
    return {"rules": {"overlap_m": 0, "min_section_m": 0}}


def _train(train: ImportedTrain, line: ImportedLine, assumed: list[str]) -> dict[str, Any]:
    if (max_kmh := train.max_kmh) is None:
        max_kmh = max(section.kmh for section in line.sections)
        assumed.append(f"Train {train.id}: no top speed is given, so it is the line's {max_kmh:g} km/h.")
    descent = max(0, *(-sign_of(line.direction) * section.permille for section in line.sections))
    braking, assumption = assumed_braking(train, max_kmh, descent)
    assumed.append(assumption)
    a, b, c = map(_tidy, train.resistance)
    return {
        "id": train.id,
        "name": train.name,
        "length_m": _tidy(train.length_m),
        "max_kmh": max_kmh,
        "service_braking_ms2": train.service_braking_ms2,
        "braking": braking,
        "mass_t": _tidy(train.mass_t),
        "rotating_mass_percent": _tidy(train.rotating_mass_percent),
        "tractive_effort": [(kmh, _tidy(kn)) for kmh, kn in train.tractive_effort],
        "resistance": {"a_n": a, "b_n_per_kmh": b, "c_n_per_kmh2": c},
    }


def _tidy(value: float) -> float:
    """Without the noise that sums leave in the last digits, since people edit the file."""
    return float(f"{value:.8g}")


def _services(train: ImportedTrain, line: ImportedLine) -> list[dict[str, Any]]:
    ends = [line.sections[0].from_km, line.sections[-1].to_km][:: sign_of(line.direction)]
    through = {"id": train.id, "train": train.id, "direction": line.direction, "route": [TRACK]}
    stops = [{"km": km, "dwell_s": 0} for km in ends]
    return [through, through | {"id": f"{train.id}-stopping", "stops": stops}]


def _traced(problem: Problem, line: ImportedLine, fleet: ImportedFleet) -> Problem:
    """The case is in no file yet, so a fault in it is laid at the train or line that it came from."""
    match problem.place:
        case ("trains" | "services" | "scenarios" as table, int(row), *inside):
            train = fleet.trains[row // 2 if table == "services" else row]
            cause, name = str(replace(problem, place=tuple(inside))), f"train {train.id!r}"
            return Problem((), cause if name in cause else f"{name}: {cause}", train.source)
        case _:
            return replace(problem, source=line.source)
