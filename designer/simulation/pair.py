"""A scenario's two trains in the simulator."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from designer.blocking.pairing import Pairing
from designer.network.blocks import WHERE_IT_STARTS
from designer.network.equipment import Marker
from designer.network.roads import Where
from designer.simulation.interlocking import Interlocking, Signalling
from designer.simulation.kernel.records import Records
from designer.simulation.traffic import Journey, Outcome, Traffic
from designer.units import METRE, mm_from_m


class Pair:
    """They meet only in the scenario's own blocks: before a loop, say, either may have gone first."""

    def __init__(self, interlocking: Interlocking, pairing: Pairing) -> None:
        scenario, self.pairing = pairing.scenario, pairing
        signalled = [interlocking.along(run.move) for run in pairing.followers]
        met = [_met(pairing, k, own) for k, own in enumerate(signalled)]
        moves = [k for k, (_, uses) in enumerate(met) if uses.any()]
        moves = list(range(moves[0], moves[-1] + 1))
        self.covered = sum(int(met[k][0].sum()) for k in moves)
        """How many of the follower's blocks the scenario covers."""
        self._boards = [
            (board, pairing.followers[k].route, at)
            for k in moves
            for board, at in zip(signalled[k].boards, signalled[k].blocks["board"].tolist(), strict=True)
        ]

        sections, journeys = np.concatenate([signalled[k].uses["section"][met[k][1]] for k in moves]), []
        for run in pairing.leaders:
            uses = interlocking.along(run.move).uses
            if len(both := uses[np.isin(uses["section"], sections) & (uses["unheld"] == 0)]):
                first, last = round(both["near"].min() * METRE), round(both["far"].max() * METRE)
                journeys.append(
                    Journey(run, extra_release_s=scenario.extra_release_s, first=first, last=last)
                )
        self._leaders = len(journeys)
        self.followers = range(len(journeys), len(journeys) + len(moves))
        """The follower's moves among the simulated trains."""
        for k in moves:
            (blocks, uses), own = met[k], signalled[k]
            journeys.append(
                Journey(
                    pairing.followers[k],
                    scenario.curve,
                    scenario.spare_authority_m,
                    first=round(own.blocks["board"][blocks].min() * METRE) if k == moves[0] else None,
                    last=round(own.uses["far"][uses].max() * METRE) if k == moves[-1] else None,
                    continues=k != moves[0],
                )
            )
        self.journeys, self._traffic = journeys, Traffic(interlocking, journeys)
        trains, uses = self._traffic.trains, self._traffic.uses
        ends = [
            float(j.run.trajectory.leaves(min(train["finish"], j.run.move.last / METRE)))
            for j, train in zip(journeys, trains, strict=True)
        ]
        self.duration_s = float((ends - trains["clock"]).sum())
        """Of both trains together, in one unhindered run."""
        uses["after"][: trains[self._leaders]["use"]] = -1
        uses["after"][trains[self._leaders]["use"] :][~np.concatenate([met[k][1] for k in moves])] = -1

    def run(self, headway_s: float, *, sampled: bool = False) -> Outcome:
        """Time 0 is when the leader passes the measuring point."""
        entries = [*[-self.pairing.leader_zero_s] * self._leaders, headway_s - self.pairing.follower_zero_s]
        return self._traffic.run(entries, sampled=sampled)

    def blocks(self, outcome: Outcome) -> Records:
        """The follower's."""
        return outcome.blocks[outcome.trains[self._leaders]["block"] :]

    def name(self, block: int, names: Mapping[Marker, str]) -> str:
        """Of the board that starts one of `blocks`."""
        return names[board] if (board := self._boards[block][0]) else WHERE_IT_STARTS

    def where(self, block: int) -> Where:
        _, route, at = self._boards[block]
        return route.where(mm_from_m(at))

    def unhindered(self, headway_s: float) -> bool:
        return not np.isfinite(self.blocks(self.run(headway_s))["hindered_at"]).any()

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


def _met(pairing: Pairing, move: int, own: Signalling) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Which of a move's blocks the scenario covers, and which of their sections it shares with the leader."""
    near, far = np.array([(p.near, p.far) for p in own.passages]).reshape(-1, 2).T
    block, (low, high) = (
        own.blocks["use_end"].searchsorted(np.arange(len(near)), "right"),
        pairing.windows[move],
    )
    shared = np.zeros(len(near), bool)
    for encounter in (each for each in pairing.encounters if each.follower == move):
        shared |= (near < encounter.end) & (far > encounter.start)
    numbers = np.arange(len(own.blocks))
    covered = (
        np.isin(numbers, block[shared])
        & np.isin(numbers, block[near < high])
        & np.isin(numbers, block[far > low])
    )
    return covered, shared & np.append(covered, False)[block]
