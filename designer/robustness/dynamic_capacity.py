"""Dynamic capacity consumption (Goverde et al., section 3.4): compressing the trains as they really ran."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from designer.robustness.experiment import Experiment, Happened
from designer.units import METRE


def dynamic_cycle_s(experiment: Experiment, happened: Happened) -> float | None:
    """The mean time from a train to its twin of the next period, with every train as early as it can be.

    Each keeps its order and its real run, but for a stop at which it is passed, which can be cut to the
    least dwell. Of tracks that share no train the busiest counts. Both are as in the static compression.
    """
    outcome, slots = happened.outcome, experiment.slots
    index = {(slot.departure, slot.period): i for i, slot in enumerate(slots)}
    twins = [
        (i, index[departure, 1])
        for (departure, period), i in index.items()
        if not period and (departure, 1) in index
    ]
    uses, blocks = outcome.uses, outcome.blocks
    later = np.flatnonzero(uses["after"] >= 0)
    if not twins or not len(later):
        return None
    block = blocks["use_end"].searchsorted(np.arange(len(uses)), "right")
    started = (np.maximum(blocks["needed_at"], blocks["granted_at"]) - blocks["setting_s"])[block]

    # A part's value is how much later than in the run it goes.
    claiming, releasing = np.empty(len(uses), np.int64), np.empty(len(uses), np.int64)
    firsts, entered, waits, count = [], [], [], 0
    for i, (course, passed) in enumerate(zip(happened.courses, _passed(happened), strict=True)):
        train, stops = outcome.trains[i], outcome.of(i, "stop")[passed]
        own, at = slice(train["use"], train["use_end"]), stops["position"]
        claiming[own] = count + at.searchsorted(course.stairway.claimed_at / METRE, "right")
        releasing[own] = count + at.searchsorted(uses["far"][own] + train["length"] - 1e-6)
        spare = stops["departed_at"] - stops["arrived_at"] - stops["dwell_s"] - stops["hold_s"]
        waits += [(count + n, count + n + 1, -seconds) for n, seconds in enumerate(spare)]
        firsts.append(count)
        entered.append(started[own][0])
        count += len(at) + 1
    earlier, own_arcs = uses["after"][later], np.array(waits).reshape(-1, 3)
    arcs, arc = np.unique(
        np.append(releasing[earlier] * count + claiming[later], own_arcs[:, :2] @ [count, 1]),
        return_inverse=True,
    )
    (tails, heads), gaps = np.divmod(arcs.astype(np.int64), count), np.full(len(arcs), -np.inf)
    np.maximum.at(gaps, arc, np.append(uses["released_at"][earlier] - started[later], own_arcs[:, 2]))
    shifts = np.full(count, -np.inf)
    shifts[firsts] = min(entered) - np.array(entered)
    for _ in range(count + 1):
        before = shifts.copy()
        np.maximum.at(shifts, heads, shifts[tails] + gaps)
        if np.allclose(shifts, before, rtol=0, atol=1e-6):
            break
    entries = np.array(entered) + shifts[firsts]
    # Trains that swapped places swap twins too, or a cycle could come out negative.
    routes = [course.stairway.run.route for course in happened.courses]
    gates = np.array([f"{route.direction} {route.legs[0].road.id}" for route in routes])
    for gate in np.unique(gates):
        entries[gates == gate] = np.sort(entries[gates == gate])
    group = connected_components(coo_array((np.ones(len(arcs)), (tails, heads)), (count, count)))[1]
    cycles: dict[int, list[float]] = {}
    for i, twin in twins:
        cycles.setdefault(group[firsts[i]], []).append(entries[twin] - entries[i])
    return float(max(np.mean(own) for own in cycles.values()))


def _passed(happened: Happened) -> Iterator[NDArray[np.bool_]]:
    """For each train's stops: whether another took the turnout behind after it, and the one ahead first."""
    outcome, uses = happened.outcome, happened.outcome.uses
    order = np.argsort(uses["section"], kind="stable")
    sections = uses["section"][order]
    for i, course in enumerate(happened.courses):
        own, stops = outcome.of(i, "use"), outcome.of(i, "stop")
        turnouts = np.sort(course.stairway.run.route.limits.mean(axis=1)) / METRE
        passed = np.zeros(len(stops), np.bool_)
        for n, ahead in enumerate(turnouts.searchsorted(stops["position"])):
            if 0 < ahead < len(turnouts):
                others = []
                for use, sign in zip(
                    own[own["far"].searchsorted(turnouts[ahead - 1 : ahead + 1])], (1, -1), strict=True
                ):
                    users = uses[order[slice(*sections.searchsorted([use["section"], use["section"] + 1]))]]
                    others.append(users["train"][sign * (users["cleared_at"] - use["cleared_at"]) > 0])
                passed[n] = np.isin(others[0], others[1]).any()
        yield passed
