"""Does the optimiser lean on the simplifications that flatter?

Each row takes one away, and compares the seconds that designed layouts lose with those that control layouts
lose. A control has the same boards, each moved at random by up to 100 m to another lawful place. If designs
lose more often than controls, the optimiser leans on that simplification.
"""

from collections.abc import Callable, Iterator
from copy import deepcopy
from random import Random
from typing import Any

import numpy as np

import designer
from benchmarks.measuring import report
from designer.blocking.railway import Railway
from designer.network.blocks import boards_on
from designer.network.equipment import Equipment, Marker
from designer.network.layouts import installed
from designer.placement.problem.site_plan import SitePlan
from designer.units import METRE, Floats
from tests.reference.cases import random_case

Data = dict[str, Any]
LINES = 300
JUMP_S = 5.0


def stops_short(data: Data) -> None:
    for service in data["services"]:
        for stop in service["stops"]:
            stop["km"] -= 0.002 if service["direction"] == "up" else -0.002


def brakes_later(data: Data) -> None:
    for train in data["trains"]:
        train["service_braking_ms2"] *= 1.005


def runs_flat_out(data: Data) -> None:
    for service in data["services"]:
        service["supplement_percent"] = 0


def runs_slower(data: Data) -> None:
    for service in data["services"]:
        service["supplement_percent"] += 3


def position_error(data: Data) -> None:
    data["signalling"]["position_error_m"] += 77


def guidance(data: Data) -> None:
    data["signalling"]["national_values"]["q_nvguiperm"] = True
    for train in data["trains"]:
        if train["braking"]["model"] != "simple":
            train["braking"]["normal_service_ms2"] = 0.35


def slow_release(data: Data) -> None:
    data["signalling"]["national_values"]["v_nvrel_kmh"] = 10


CHANGES: dict[str, Callable[[Data], None]] = {
    "Trains stop 2 m short": stops_short,
    "Trains brake 0.5 % harder, so later": brakes_later,
    "Trains run without their supplement": runs_flat_out,
    "Trains run 3 % slower": runs_slower,
    "The position error is 77 m more": position_error,
    "A guidance curve of 0.35 m/s²": guidance,
    "A release speed of 10 km/h": slow_release,
}


def control(railway: Railway, designed: Equipment, rng: Random) -> Equipment:
    boards = []
    for stretch in SitePlan(railway, railway.fixed.equipment).stretches:
        inside = stretch.start.position + 1, stretch.end.position - 1
        for board in designed.between(stretch.road, stretch.direction, *inside):
            sites = stretch.sites[1:-1]
            near = sites[np.abs(sites - board.position) <= 100 * METRE]
            boards.append(Marker.along(board.road, board.direction, int(rng.choice(near.tolist()))))
    return railway.fixed.equipment.with_boards(boards, railway.network.overlap)


def headways(data: Data, equipment: Equipment) -> Floats:
    return Railway(designer.parse_case(data)).on(equipment).headways(equipment)


def crosses(railway: Railway, equipment: Equipment) -> bool:
    """A simple train's approach crosses the curve of a placed board."""
    placed = Equipment(equipment.boards - railway.fixed.boards.keys(), frozenset())
    return any(
        (approach.crossings(np.array(list(boards_on(run.route, placed))) / METRE) >= 0).any()
        for run in railway.runs.values()
        if run.train.braking.model == "simple"
        for approach in run.approaches
    )


def lines(clearance_m: float) -> Iterator[tuple[Data, Railway, list[Equipment]]]:
    for seed in range(LINES):
        data = random_case(seed)  # type: ignore[no-untyped-call]
        data["rules"] |= {"clearance_m": clearance_m, "max_block_m": None}
        railway = Railway(case := designer.parse_case(data))
        designed = installed(designer.design(case).layout, railway.network, railway.fixed).equipment
        yield data, railway, [designed, control(railway, designed, Random(seed))]


def losses(clearance_m: float, changes: dict[str, Callable[[Data], None]]) -> Iterator[list[str]]:
    lost: dict[str, list[Floats]] = {name: [] for name in changes}
    crossed = []
    for data, railway, layouts in lines(clearance_m):
        crossed.append([crosses(railway, layout) for layout in layouts])
        before = np.array([railway.headways(layout) for layout in layouts])
        for name, change in changes.items():
            change(changed := deepcopy(data))
            try:
                lost[name].append(np.array([headways(changed, layout) for layout in layouts]) - before)
            except designer.InputError:
                continue  # the train no longer fits its loop
    for name, rows in lost.items():
        seconds = np.hstack(rows)
        jumps = [f"{100 * (each > JUMP_S).mean():.1f} %" for each in seconds]
        label = f"{name}, with `clearance_m: {clearance_m:g}`" if clearance_m else name
        yield [label, *jumps, f"{np.median(seconds[0]):.1f} s", f"{seconds[0].max():.0f} s"]
    if not clearance_m:
        shares = (f"{count} lines" for count in np.sum(crossed, axis=0))
        yield ["A simple train crosses a placed board's curve", *shares, "", ""]


def main() -> None:
    columns = ["Change", f"Designs: over {JUMP_S:g} s lost", "Controls", "Designs: median loss", "Largest"]
    report(columns, [*losses(0, CHANGES), *losses(5, dict(list(CHANGES.items())[:2]))])


if __name__ == "__main__":
    main()
