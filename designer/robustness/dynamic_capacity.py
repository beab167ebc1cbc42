"""Dynamic capacity consumption (Goverde et al., section 3.4): compressing the trains as they really ran."""

import numpy as np

from designer.robustness.experiment import Experiment, Happened
from designer.units import METRE


def dynamic_cycle_s(experiment: Experiment, happened: Happened) -> float | None:
    """The mean time from a train to its twin of the next period, with every train as early as it can be.

    Each keeps its order and its real run, but for its wait in a loop, which can be cut to the least dwell.
    """
    outcome, slots = happened.outcome, experiment.slots
    index = {(slot.departure, slot.period): i for i, slot in enumerate(slots)}
    twins = [
        (i, index[departure, 1])
        for (departure, period), i in index.items()
        if not period and (departure, 1) in index
    ]
    uses, blocks = outcome.uses, outcome.blocks
    block = blocks["use_end"].searchsorted(np.arange(len(uses)), "right")
    started = (np.maximum(blocks["needed_at"], blocks["granted_at"]) - blocks["setting_s"])[block]

    # A part's value is how much later than in the run it goes.
    claiming, releasing = np.empty(len(uses), np.int64), np.empty(len(uses), np.int64)
    firsts, entered, waits, count = [], [], [], 0
    for i, course in enumerate(happened.courses):
        run, train, stops = course.stairway.run, outcome.trains[i], outcome.of(i, "stop")
        in_loop = np.array(
            [run.route.track_at(h.position) != run.route.legs[0].track for h in run.halts], bool
        )
        own, at = slice(train["use"], train["use_end"]), stops["position"][in_loop]
        claiming[own] = count + at.searchsorted(course.stairway.board / METRE, "right")
        releasing[own] = count + at.searchsorted(uses["far"][own] + train["length"] - 1e-6)
        spare = (stops["departed_at"] - stops["arrived_at"] - stops["dwell_s"] - stops["hold_s"])[in_loop]
        waits += [(count + n, count + n + 1, -seconds) for n, seconds in enumerate(spare)]
        firsts.append(count)
        entered.append(started[own][0])
        count += len(at) + 1
    later = np.flatnonzero(uses["after"] >= 0)
    if not twins or not len(later):
        return None
    earlier = uses["after"][later]
    gaps = np.full((count, count), -np.inf)
    np.maximum.at(gaps, (releasing[earlier], claiming[later]), uses["released_at"][earlier] - started[later])
    for tail, head, seconds in waits:
        gaps[tail, head] = max(gaps[tail, head], seconds)
    tails, heads = np.nonzero(np.isfinite(gaps))
    shifts = np.full(count, -np.inf)
    shifts[firsts] = min(entered) - np.array(entered)
    for _ in range(count + 1):
        before = shifts.copy()
        np.maximum.at(shifts, heads, shifts[tails] + gaps[tails, heads])
        if np.allclose(shifts, before, rtol=0, atol=1e-6):
            break
    entries = np.array(entered) + shifts[firsts]
    return float(np.mean([entries[twin] - entries[i] for i, twin in twins]))
