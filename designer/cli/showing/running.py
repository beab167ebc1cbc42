"""Running times and braking curves in words."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import designer
from designer.cli.terminal import figure, say, show_notes, table

if TYPE_CHECKING:
    from designer.cli.summary import Summary
    from designer.dynamics.results import SupervisionLimits, TrainCurves

_LIMITS = {
    "ebd_m": "EBD",
    "sbd_m": "SBD",
    "ebi_m": "EBI",
    "sbi_m": "SBI",
    "warning_m": "warning",
    "permitted_m": "permitted",
    "indication_m": "indication",
}
_SERVICES = ["service", "train", "direction", ">km", ">time s", ">top km/h"]
_STOPS = ["service", "station", "track", ">km", ">arrival s", ">departure s"]


def run_details(result: "designer.RunResult") -> None:
    table("Running times", _SERVICES, _services(result))
    if stops := list(_stops(result)):
        table("Stops", _STOPS, stops)
    show_notes(result.notes)


def summarise_runs(said: "Summary", result: "designer.RunResult") -> None:
    said.notes(result.notes)
    said.table("Stops", _STOPS, _stops(result))
    said.table("Running times", _SERVICES, _services(result), least=20)


def _services(result: "designer.RunResult") -> Iterator[list[str]]:
    for s in result.services:
        yield [
            s.id,
            s.train,
            s.direction,
            figure(s.distance_km, 3),
            figure(s.running_time_s),
            figure(s.top_speed_kmh),
        ]


def _stops(result: "designer.RunResult") -> Iterator[list[str]]:
    for service in result.services:
        for s in service.stops:
            yield [
                service.id,
                s.station or "",
                s.track,
                figure(s.km, 3),
                figure(s.arrival_s),
                figure(s.departure_s),
            ]


def curve_details(result: "designer.CurvesResult") -> None:
    for train in result.trains:
        table(
            f"{train.id} ({train.model}): metres before {_target(result)}; "
            f"indication comes {train.indication_gap_s:.1f} s before permitted",
            *_limits(train.limits),
        )
        if train.calculated_release_kmh is not None:
            say(f"{_release(train)}\n")


def summarise_curves(said: "Summary", result: "designer.CurvesResult") -> None:
    """One train at each speed, or several at their top speeds."""
    title = f"Metres before {_target(result)}"
    if len(result.trains) == 1:
        (train,) = result.trains
        said.table(title, *_limits(train.limits[::-1]))
        said.say(f"For {train.id}, indication comes {train.indication_gap_s:.1f} s before permitted.")
        if train.calculated_release_kmh is not None:
            said.say(_release(train))
    else:
        trains = [train for train in result.trains if train.limits]
        columns, rows = _limits([train.limits[-1] for train in trains])
        said.table(title, ["train", *columns], ([t.id, *row] for t, row in zip(trains, rows, strict=True)))
        said.say("These are from top speed. Name a train, or add --details, for every speed.")


def _target(result: "designer.CurvesResult") -> str:
    target = "a board" if result.target_kmh is None else f"a limit of {result.target_kmh:g} km/h"
    place = "on level track" if result.at_km is None else f"at km {result.at_km:.3f}, {result.direction}"
    return f"{target} {place}"


def _limits(rows: Sequence["SupervisionLimits"]) -> tuple[list[str], list[list[str]]]:
    keys = [key for key in _LIMITS if any(getattr(row, key) is not None for row in rows)]
    return (
        [">km/h", *(f">{_LIMITS[key]}" for key in keys)],
        [[f"{row.kmh:g}", *(figure(getattr(row, key)) for key in keys)] for row in rows],
    )


def _release(train: "TrainCurves") -> str:
    return f"{train.id} would calculate a release speed of {train.calculated_release_kmh:.1f} km/h."
