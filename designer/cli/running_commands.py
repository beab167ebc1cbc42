"""`sigdesign run` and `sigdesign curves`."""

from typing import Annotated, Literal

import typer

import designer
from designer.cli.remote import Server, studies_at
from designer.cli.shell import CaseFile, deliver, opened_case
from designer.cli.terminal import JsonFlag, figure, say, show_notes, table

_LIMITS = {
    "ebd_m": "EBD",
    "sbd_m": "SBD",
    "ebi_m": "EBI",
    "sbi_m": "SBI",
    "warning_m": "warning",
    "permitted_m": "permitted",
    "indication_m": "indication",
}


def run(case_file: CaseFile, server: Server = None, as_json: JsonFlag = False) -> None:
    """Show the running time of each service."""
    with studies_at(server) as studies, opened_case(case_file) as case:
        result = studies.run(case)
    deliver(result, _show_runs, as_json=as_json)


def _show_runs(result: "designer.RunResult") -> None:
    table(
        "Running times",
        ["service", "train", "direction", ">km", ">time s", ">top km/h"],
        (
            [
                s.id,
                s.train,
                s.direction,
                figure(s.distance_km, 3),
                figure(s.running_time_s),
                figure(s.top_speed_kmh),
            ]
            for s in result.services
        ),
    )
    stops = [
        [
            s.id,
            stop.station or "",
            stop.track,
            figure(stop.km, 3),
            figure(stop.arrival_s),
            figure(stop.departure_s),
        ]
        for s in result.services
        for stop in s.stops
    ]
    if stops:
        table("Stops", ["service", "station", "track", ">km", ">arrival s", ">departure s"], stops)
    show_notes(result.notes)


def curves(
    case_file: CaseFile,
    train_id: Annotated[str | None, typer.Argument(metavar="[TRAIN]", help="Left out, every train.")] = None,
    train: Annotated[str | None, typer.Option(help="The same as TRAIN.")] = None,
    at_km: Annotated[
        float | None, typer.Option(help="Where the target lies; left out, on level track.")
    ] = None,
    direction: Annotated[Literal["up", "down"], typer.Option(help="The direction of approach.")] = "up",
    target_kmh: Annotated[float | None, typer.Option(help="A speed decrease to this, not a board.")] = None,
    track: Annotated[str | None, typer.Option(help="The track that --at-km means, on a network.")] = None,
    server: Server = None,
    as_json: JsonFlag = False,
) -> None:
    """Show a train's supervision limits: metres before the target, by speed."""
    with studies_at(server) as studies, opened_case(case_file) as case:
        result = studies.curves(
            case,
            train=train or train_id,
            at_km=at_km,
            direction=direction,
            target_kmh=target_kmh,
            track=track,
        )
    deliver(result, _show_curves, as_json=as_json)


def _show_curves(result: "designer.CurvesResult") -> None:
    target = "a board" if result.target_kmh is None else f"a limit of {result.target_kmh:g} km/h"
    place = "on level track" if result.at_km is None else f"at km {result.at_km:.3f}, {result.direction}"
    for train in result.trains:
        keys = [key for key in _LIMITS if any(getattr(row, key) is not None for row in train.limits)]
        table(
            f"{train.id} ({train.model}): metres before {target} {place}; "
            f"indication comes {train.indication_gap_s:.1f} s before permitted",
            [">km/h", *(f">{_LIMITS[key]}" for key in keys)],
            ([f"{row.kmh:g}", *(figure(getattr(row, key)) for key in keys)] for row in train.limits),
        )
        if train.calculated_release_kmh is not None:
            say(f"{train.id} would calculate a release speed of {train.calculated_release_kmh:.1f} km/h.\n")
