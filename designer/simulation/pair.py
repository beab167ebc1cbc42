"""A scenario's two trains in the simulator."""

import numpy as np

from designer.blocking.pairing import Pairing
from designer.simulation.traffic import Interlocking, Journey, Outcome, Traffic
from designer.units import METRE

LEADER, FOLLOWER = 0, 1


class Pair:
    """They meet only in the scenario's own blocks: before a loop, say, either may have gone first."""

    def __init__(self, interlocking: Interlocking, pairing: Pairing) -> None:
        scenario, self.pairing = pairing.scenario, pairing
        self.boards, _, uses = interlocking.along(pairing.follower.route)
        counters = np.array([board.position for board in self.boards]) + interlocking.network.overlap
        self.covered = np.flatnonzero(
            (counters[:-1] < pairing.covered[1]) & (counters[1:] > pairing.covered[0])
        )
        """The follower's blocks that the scenario covers."""
        start = max(counters[self.covered[0]], pairing.shared[0]) / METRE
        end = min(counters[self.covered[-1] + 1], pairing.shared[1]) / METRE
        met = (uses["far"] > start) & (uses["near"] < end)

        # Without its counters a section can reach past the scenario, in either train's route.
        leaders = interlocking.along(pairing.leader.route)[2]
        both = leaders[np.isin(leaders["section"], uses["section"][met])]
        first = min(self.boards[self.covered[0]].position, round(uses["near"][met].min() * METRE))
        first = max([board.position for board in self.boards if board.position <= first], default=first)
        last = round(max(uses["far"][met].max(), both["far"].max(initial=-np.inf)) * METRE)
        self._traffic = Traffic(
            interlocking,
            [
                Journey(pairing.leader, extra_release_s=scenario.extra_release_s, first=first, last=last),
                Journey(pairing.follower, scenario.curve, scenario.spare_authority_m, first=first, last=last),
            ],
        )
        trains, runs = self._traffic.trains, (pairing.leader, pairing.follower)
        ends = [
            float(run.trajectory.reaches(train["finish"])) for run, train in zip(runs, trains, strict=True)
        ]
        self.duration_s = float((ends - trains["clock"]).sum())
        """Of both trains together, in one unhindered run."""
        self._traffic.uses["after"][self._traffic.trains[FOLLOWER]["use"] :][~met] = -1

    def run(self, headway_s: float, *, sampled: bool = False) -> Outcome:
        """Time 0 is when the leader passes the measuring point."""
        entries = [-self.pairing.leader_zero_s, headway_s - self.pairing.follower_zero_s]
        return self._traffic.run(entries, sampled=sampled)

    def unhindered(self, headway_s: float) -> bool:
        return not np.isfinite(self.run(headway_s).of(FOLLOWER, "block")["hindered_at"]).any()

    def least_headway(self, near_s: float, precision_s: float = 0.01) -> float:
        """The least at which the follower is unhindered, searched outward from `near_s`."""
        low, high, step = near_s - precision_s / 2, near_s + precision_s / 2, precision_s
        while not self.unhindered(high) and step < 1e6:
            low, high, step = high, high + step, 4 * step
        while self.unhindered(low) and step < 1e6:
            low, high, step = low - step, low, 4 * step
        while high - low > 1.001 * precision_s:
            middle = (low + high) / 2
            low, high = (low, middle) if self.unhindered(middle) else (middle, high)
        return (low + high) / 2
