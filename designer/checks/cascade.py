"""Cascade braking: bring the follower forward second by second, and see which boards hold it up."""

from collections.abc import Iterator, Mapping

import numpy as np

from designer.blocking.headway import seconds
from designer.checks.results import Cascade, CascadeBoard, CascadeRun, Finding
from designer.network.equipment import Marker
from designer.simulation.pair import Pair

AGREEMENT_S = 0.05
"""The simulator may always need this much more than the calculation: both sample the braking curves."""
STEP_ERROR_S = 0.5
"""On extreme gradients they can differ by up to a step. That fails only a headway with no room for it."""
_AT_LEAST_S, _AT_MOST_S = 30, 120
_BOARDS_WANTED = 3
RUNS = 60
"""About how many runs of the pair one scenario takes."""


def cascade(pair: Pair, reached_s: float, names: Mapping[Marker, str]) -> Cascade:
    """For half a minute, and on until the follower has braked for three boards or the headway is 0."""
    simulated, scenario = pair.least_headway(reached_s), pair.pairing.scenario
    room = scenario.headway_s + scenario.tolerance_s - reached_s
    hindered: dict[int, float] = {}
    braked: dict[int, CascadeRun] = {}
    runs = []
    for forward in range(_AT_MOST_S + 1):
        headway = reached_s - forward
        enough = forward > _AT_LEAST_S and len(braked) >= min(_BOARDS_WANTED, pair.covered)
        if enough or (forward > _AT_LEAST_S and headway < 0):
            break
        outcome = pair.run(headway + (0 if forward else AGREEMENT_S))
        lost = float(outcome.trains[-1]["delay"])
        if not outcome.complete:
            break  # held on a climb where it cannot start again
        runs.append(CascadeRun(headway_s=seconds(headway), time_lost_s=round(max(lost, 0.0), 2)))
        blocks = pair.blocks(outcome)
        for i in np.flatnonzero(np.isfinite(blocks["hindered_at"]))[::-1].tolist():
            hindered.setdefault(i, headway)
        for i in np.flatnonzero(np.isfinite(blocks["braked_at"])).tolist():
            braked.setdefault(i, runs[-1])
    return Cascade(
        scenario=scenario.id,
        unhindered=simulated <= reached_s + min(max(room, AGREEMENT_S), STEP_ERROR_S),
        simulated_headway_s=round(simulated, 2),
        boards=tuple(
            CascadeBoard(
                board=pair.name(i, names),
                km=pair.where(i).km,
                hindered_at_s=seconds(headway),
                brakes_at_s=braked[i].headway_s if i in braked else None,
                time_lost_s=braked[i].time_lost_s if i in braked else None,
            )
            for i, headway in hindered.items()
        ),
        runs=tuple(runs),
    )


def cascade_findings(
    pair: Pair, result: Cascade, reached_s: float, names: Mapping[Marker, str]
) -> Iterator[Finding]:
    if result.unhindered:
        return
    hindered_at = pair.blocks(pair.run(result.simulated_headway_s - AGREEMENT_S / 2))["hindered_at"]
    block = int(hindered_at.argmin())
    yield Finding(
        check="cascade",
        subject=result.scenario,
        message=(
            f"in the simulator, {pair.name(block, names)} hinders the follower "
            f"of scenario {result.scenario} at the "
            f"calculated {reached_s:.2f} s; it needs {result.simulated_headway_s:.2f} s"
        ),
        remedy="rely on the longer headway, and report it as a fault",
        track=pair.where(block).track,
        km=pair.where(block).km,
        measured=result.simulated_headway_s,
        limit=reached_s,
    )
