"""Notes on a layout's boards."""

from collections.abc import Iterator, Mapping
from functools import cache

import numpy as np

from designer.blocking.railway import Railway
from designer.dynamics.approach import approaches_of
from designer.dynamics.braking import EtcsBrakes
from designer.dynamics.running import Run
from designer.network.breaches import barred_boards
from designer.network.equipment import Equipment, Marker
from designer.units import KMH, METRE, mm_text


def placing_notes(railway: Railway, equipment: Equipment, names: Mapping[Marker, str]) -> Iterator[str]:
    """Boards that stand where none would be placed, but break no rule."""
    network, fixed = railway.network, railway.fixed.boards
    for track, direction in sorted({board[:2] for board in equipment.boards}):
        among = [board for board in equipment.facing(track, direction) if board in fixed]
        for board, bar in barred_boards(railway.rule_bars, equipment, among):
            yield f"{_called(board, names)}, fixed by {fixed[board].rule}, stands inside {bar.what}."
    for board in sorted(equipment.boards):
        if not network.holds(board.counter(network.overlap)):
            yield (
                f"{_called(board, names)} is less than an overlap from the end of track {board.track!r}. "
                "Its axle counter would stand beyond the end, so it is neither listed nor costed; the "
                "headways assume that the track is detected that far."
            )


def approach_notes(railway: Railway, equipment: Equipment, names: Mapping[Marker, str]) -> Iterator[str]:
    """How the boards bear on trains that draw up to them or to a stop."""
    runs = list(railway.runs.values())
    slowing = {board for run in runs for _, board in run.slowed_by} - railway.fixed.boards.keys()
    if slowing:
        yield (
            "These boards stand so close beyond a stop that their braking curves slow the approach, which "
            f"the figures allow for: {_listed(slowing, names)}."
        )
    if crossed := _crossed_by_simple_trains(runs, equipment):
        yield (
            "Trains with simple braking are taken to draw up to their stops as planned, though they would "
            "cross the permitted curves of these boards, so real headways can be longer: "
            f"{_listed(crossed, names)}. With lambda or gamma braking the figures allow for it."
        )
    yield from _release_speed(railway, runs, equipment, names)


def _crossed_by_simple_trains(runs: list[Run], equipment: Equipment) -> set[Marker]:
    crossed, approaches = set(), cache(approaches_of)
    for run in runs:
        if run.halts and not isinstance(run.brakes, EtcsBrakes):
            boards = equipment.boards_on(run.route)
            positions = np.array([board.position / METRE for board in boards])
            for approach in approaches(
                run.trajectory, tuple(h.position / METRE for h in run.halts), run.brakes
            ):
                crossed |= {boards[i] for i in np.flatnonzero(approach.crossings(positions) >= 0)}
    return crossed


def _release_speed(
    railway: Railway, runs: list[Run], equipment: Equipment, names: Mapping[Marker, str]
) -> Iterator[str]:
    signalling = railway.case.signalling
    national = signalling.national_values.v_nvrel_kmh
    passed: dict[tuple[EtcsBrakes, str], set[Marker]] = {}
    for run in runs if signalling.release_speed == "national" else []:
        if isinstance(run.brakes, EtcsBrakes):
            passed.setdefault((run.brakes, run.train.id), set()).update(equipment.boards_on(run.route))
    lowest = []
    for (brakes, train), markers in passed.items():
        boards = sorted(markers)
        kmh = brakes.calculated_release_speeds(np.array([board.position / METRE for board in boards])) / KMH
        # A train that cannot reach the national value is safe if it calculates its top speed.
        if len(kmh) and kmh.min() < min(national, brakes.top_speed / KMH) - 0.05:
            lowest.append((float(kmh.min()), train, boards[int(kmh.argmin())]))
    if lowest:
        least, train, board = min(lowest)
        yield (
            f"The national release speed of {national:g} km/h is above what trains would calculate, which is "
            f"as low as {least:.1f} km/h for train {train!r} at {_called(board, names)}. A train that "
            "overruns a board at the national speed may not stop within the overlap. With "
            "signalling.release_speed: calculated, the figures use the lower speeds."
        )


def _called(board: Marker, names: Mapping[Marker, str]) -> str:
    return f"{names[board]} ({mm_text(board.at)})"


def _listed(boards: set[Marker], names: Mapping[Marker, str]) -> str:
    return ", ".join(_called(board, names) for board in sorted(boards))
