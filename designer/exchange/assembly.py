"""An imported line and its trains, made into a case."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from itertools import groupby
from operator import attrgetter
from typing import Any, Literal

from designer.case import Case, parse_case
from designer.case.fields import sign_of
from designer.case.rules import Rules
from designer.case.trains import LambdaBraking
from designer.dynamics.studies import run
from designer.errors import InputError, Problem, refusal, unknown
from designer.exchange.assumed_braking import assumed_braking
from designer.exchange.equivalent_braking import as_simple
from designer.exchange.imported import TRACK, ImportedFleet, ImportedLine, ImportedTrain, Loop

BrakingModel = Literal["simple", "lambda"]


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
        "services": [
            *(service for train in fleet.trains for service in _services(train, line)),
            *_loop_services(fleet.trains[0], line),
        ],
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
    main = {"id": TRACK, "from_km": line.sections[0].from_km, "to_km": line.sections[-1].to_km}
    optional = {
        "curves": [span for span in _spans(line, "radius_m") if span["radius_m"]],
        "stations": [asdict(station) for station in line.stations],
    }
    return {
        "tracks": [main, *(asdict(loop) | {"loop_of": TRACK} for loop in line.loops)],
        "speed_limits": list(_spans(line, "kmh")),
        "gradients": [span for span in _spans(line, "permille") if span["permille"]],
        **{key: rows for key, rows in optional.items() if rows},
    }


def _spans(line: ImportedLine, key: str) -> Iterator[dict[str, float]]:
    for value, group in groupby(line.sections, attrgetter(key)):
        sections = list(group)
        yield {"from_km": sections[0].from_km, "to_km": sections[-1].to_km, key: value}


def _rules(line: ImportedLine, assumed: list[str]) -> dict[str, Any]:
    if line.stations:
        assumed.append("Stations have no platforms, and no service stops between the ends of the line.")
    shape = "" if line.stations or line.loops else "The line is one track without stations. "
    assumed.append(f"{shape}Signalling times and {'other ' if line.overlap_m else ''}rules are the defaults.")
    rules = Rules()
    if (
        line.sections[-1].to_km - line.sections[0].from_km
    ) * 1000 > 2 * rules.overlap_m + rules.min_section_m:
        return {"rules": {"overlap_m": line.overlap_m}} if line.overlap_m else {}
    assumed.append("The line is too short for the default overlap_m and min_section_m, so both are 0.")
    return {"rules": {"overlap_m": 0, "min_section_m": 0}}


def _train(train: ImportedTrain, line: ImportedLine, assumed: list[str]) -> dict[str, Any]:
    if (max_kmh := train.max_kmh) is None:
        max_kmh = max(section.kmh for section in line.sections)
        assumed.append(f"Train {train.id}: no top speed is given, so it is the line's {max_kmh:g} km/h.")
    descent = max(0, *(-sign_of(line.direction) * section.permille for section in line.sections))
    if (braking := train.braking) is None:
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


def _loop_services(train: ImportedTrain, line: ImportedLine) -> Iterator[dict[str, Any]]:
    """A track gets boards only if a service uses it. Loops that lie side by side need a service each."""
    runs: list[list[Loop]] = []
    for loop in line.loops:
        if (free := next((loops for loops in runs if loops[-1].to_km < loop.from_km), None)) is None:
            runs.append([loop])
        else:
            free.append(loop)
    for number, loops in enumerate(runs, 1):
        route = [TRACK, *(track for loop in loops for track in (loop.id, TRACK))]
        yield {"id": f"{train.id}-loops-{number}", "train": train.id, "direction": "up", "route": route}


def _traced(problem: Problem, line: ImportedLine, fleet: ImportedFleet) -> Problem:
    """The case is in no file yet, so a fault in it is laid at the train or line that it came from."""
    match problem.place:
        case ("trains" | "services" | "scenarios" as table, int(row), *inside):
            index = row // 2 if table == "services" else row
            train = fleet.trains[index if index < len(fleet.trains) else 0]  # the first also runs the loops
            cause, name = str(replace(problem, place=tuple(inside))), f"train {train.id!r}"
            return Problem((), cause if name in cause else f"{name}: {cause}", train.source)
        case _:
            return replace(problem, source=line.source)
