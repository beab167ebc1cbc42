"""Notes on a layout's boards."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from designer.blocking.railway import Railway
from designer.dynamics.braking import EtcsBrakes
from designer.network.breaches import barred_boards
from designer.network.equipment import Equipment, Marker
from designer.network.network import Network
from designer.units import KMH, METRE


def placing_notes(railway: Railway, equipment: Equipment, names: Mapping[Marker, str]) -> Iterator[str]:
    """Boards that stand where none would be placed, but break no rule."""
    network, fixed = railway.network, railway.fixed.boards
    for road, direction in sorted({board[:2] for board in equipment.boards}):
        among = [board for board in equipment.facing(road, direction) if board in fixed]
        for board, bar in barred_boards(railway.rule_bars, equipment, among):
            yield (
                f"{_listed([board], names, network)}, fixed by {fixed[board].rule}, stands inside {bar.what}."
            )
    for board in sorted(equipment.boards):
        counter = board.counter(equipment.overlaps.get(board, network.overlap))
        if not (network.holds(counter) or network.roads[board.road].is_ring):
            yield (
                f"{_listed([board], names, network)} is less than an overlap from the end of track "
                f"{network.where(board).track!r}. Its axle counter would "
                "stand beyond the end, so it is neither "
                "listed nor costed; the headways assume that the track is detected that far."
            )


def holding_notes(railway: Railway, equipment: Equipment, names: Mapping[Marker, str]) -> Iterator[str]:
    """For a study that makes no findings: the boards at which no train should be held."""
    for key in sorted({board[:2] for board in equipment.boards}):
        for board, bar in barred_boards(railway.standing_bars, equipment, equipment.facing(*key)):
            yield (
                f"The figures let an authority end at {_listed([board], names, railway.network)}, "
                f"inside {bar.what}."
            )


def approach_notes(railway: Railway, equipment: Equipment, names: Mapping[Marker, str]) -> Iterator[str]:
    """How the boards bear on trains that draw up to them or to a stop."""
    network = railway.network
    slowing = {board for run in railway.all_runs for _, board in run.slowed_by} & equipment.boards
    if slowing := slowing - railway.fixed.boards.keys():
        yield (
            "These boards stand so close beyond a stop that their braking curves slow the approach, which "
            f"the figures allow for: {_listed(slowing, names, network)}."
        )
    if crossed := _crossed_by_simple_trains(railway, equipment):
        yield (
            "Trains with simple braking are taken to draw up to their stops as planned, though they would "
            "cross the permitted curves of these boards, so real headways can be longer: "
            f"{_listed(crossed, names, network)}. With lambda or gamma braking the figures allow for it."
        )
    if railway.case.signalling.release_speed == "national":
        yield from _release_speed(railway, equipment, names)


def _crossed_by_simple_trains(railway: Railway, equipment: Equipment) -> set[Marker]:
    crossed, blocks_of = set(), railway.blocks(equipment)
    for run in railway.all_runs:
        for approach in () if isinstance(run.brakes, EtcsBrakes) else run.approaches:
            blocks = blocks_of(run)
            crossed |= {blocks.boards[i] for i in np.flatnonzero(approach.crossings(blocks.at / METRE) >= 0)}
    return crossed


def _release_speed(railway: Railway, equipment: Equipment, names: Mapping[Marker, str]) -> Iterator[str]:
    national, blocks_of = railway.case.signalling.national_values.v_nvrel_kmh, railway.blocks(equipment)
    passed: dict[tuple[EtcsBrakes, str], dict[tuple[int, int], Marker]] = {}
    for run in railway.all_runs:
        if isinstance(run.brakes, EtcsBrakes):
            blocks = blocks_of(run)
            rows = zip(blocks.at.tolist(), blocks.overlaps.tolist(), blocks.boards, strict=True)
            own = passed.setdefault((run.brakes, run.train.id), {})
            own |= {(at, overlap): b for at, overlap, b in rows if b in equipment.boards} | own
    lowest = []
    for (brakes, train), boards in passed.items():
        kmh = brakes.calculated_release_speeds(*np.array(list(boards)).reshape(-1, 2).T / METRE) / KMH
        # A train that cannot reach the national value is safe if it calculates its top speed.
        if len(kmh) and kmh.min() < min(national, brakes.top_speed / KMH) - 0.05:
            lowest.append((float(kmh.min()), train, list(boards.values())[int(kmh.argmin())]))
    if lowest:
        least, train, board = min(lowest)
        yield (
            f"The national release speed of {national:g} km/h is above what trains would calculate, which is "
            f"as low as {least:.1f} km/h for train {train!r} at "
            f"{_listed([board], names, railway.network)}. A "
            "train that overruns a board at the national speed may not stop within the overlap. With "
            "signalling.release_speed: calculated, the figures use the lower speeds."
        )


def _listed(boards: Iterable[Marker], names: Mapping[Marker, str], network: Network) -> str:
    """A buffer stop's name has its place already."""
    buffers = network.topology.buffers
    return ", ".join(names[b] + f" ({network.where(b)})" * (b.spot not in buffers) for b in sorted(boards))
