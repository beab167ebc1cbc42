"""The order of a periodic timetable's trains between turnouts, and the blocking times that part them."""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from designer.capacities.stairway import Stairway
from designer.case.fields import sign_of
from designer.errors import refusal
from designer.network.network import Network
from designer.units import METRE, Floats, Ints, km_text

Segment = tuple[str, int]
"""A track and the number of its toes below: no train can pass another within it."""


class Path(NamedTuple):
    """A train of the timetable."""

    stairway: Stairway
    at_s: float


class Visit(NamedTuple):
    """A stairway's way through a segment, by its front."""

    segment: Segment
    start: int
    end: int
    enters_s: float
    leaves_s: float


class Succession(NamedTuple):
    """On one segment, `follower` comes next after `leader`, and belongs `periods` later."""

    leader: int
    follower: int
    periods: int
    visits: tuple[Visit, Visit]


@dataclass(frozen=True, eq=False)
class Separation:
    """For each cell that two trains share on a segment: how far apart they must enter the line."""

    leader_rows: Ints
    follower_rows: Ints
    needs: Floats


def visits_of(stairway: Stairway, network: Network) -> list[Visit]:
    route, plan, pieces = stairway.run.route, stairway.run.trajectory, []
    for leg in route.legs:
        toes = np.unique([arm.core for arm in network.topology.arms[leg.road.id]]).astype(np.int64)
        along = (sign_of(leg.direction) * toes - leg.offset).tolist()
        for start, end in pairwise(
            [leg.start, *sorted(at for at in along if leg.start < at < leg.end), leg.end]
        ):
            if start < end:
                below = int(toes.searchsorted(leg.spot((start + end) // 2).at))
                pieces.append(((leg.road.id, below), start, end))
    _, starts, ends = zip(*pieces, strict=True)
    enters, leaves = plan.leaves(np.array(starts) / METRE), plan.leaves(np.array(ends) / METRE)
    leaves[-1] = plan.reaches(route.end / METRE)
    return [Visit(*piece, a, b) for piece, a, b in zip(pieces, enters.tolist(), leaves.tolist(), strict=True)]


class Pattern:
    """Raises InputError where the timetable has one train pass another on the same track."""

    def __init__(self, paths: Sequence[Path], period_s: float, network: Network) -> None:
        self.paths, self.period_s = paths, period_s
        self._visits = cache(lambda stairway: visits_of(stairway, network))
        self._common = cache(Stairway.common)
        self.separation = cache(self._separation)
        self._turnouts = list(self._at_turnouts())
        self.successions = [*self._on_segments(), *self._turnouts]

    def with_stairways(self, stairways: Sequence[Stairway]) -> "Pattern":
        """The same order of trains, which now take the same routes at other speeds."""
        other = copy(self)
        other.paths = [
            Path(stairway, path.at_s) for stairway, path in zip(stairways, self.paths, strict=True)
        ]
        return other

    def _on_segments(self) -> Iterator[Succession]:
        users: dict[Segment, list[tuple[int, Visit]]] = {}
        for i, path in enumerate(self.paths):
            for visit in self._visits(path.stairway):
                users.setdefault(visit.segment, []).append((i, visit))
        for succession in (each for visits in users.values() for each in self._in_order(visits)):
            self._check_no_passing(succession)
            yield succession

    def _at_turnouts(self) -> Iterator[Succession]:
        """A turnout's section lies on both its legs, so all trains over the toe take it in turn."""
        users: dict[Segment, list[tuple[int, Visit]]] = {}
        toes = cache(lambda stairway: list(self._toes(stairway)))
        for i, path in enumerate(self.paths):
            for visit in toes(path.stairway):
                users.setdefault(visit.segment, []).append((i, visit))
        return (each for visits in users.values() for each in self._in_order(visits))

    def _toes(self, stairway: Stairway) -> Iterator[Visit]:
        route = stairway.run.route
        for toe, before, after in dict.fromkeys((p.position, p.before, p.after) for p in route.passings):
            passes = float(stairway.run.trajectory.leaves(toe / METRE))
            yield Visit(route.where(toe)[:2], before, after, passes, passes)

    def _in_order(self, visits: list[tuple[int, Visit]]) -> Iterator[Succession]:
        turns = sorted(
            (*divmod(self.paths[i].at_s + v.enters_s, self.period_s)[::-1], i, v) for i, v in visits
        )
        for n, (_, period, i, visit) in enumerate(turns):
            _, next_period, j, next_visit = turns[(n + 1) % len(turns)]
            yield Succession(i, j, int(period - next_period) + (n + 1 == len(turns)), (visit, next_visit))

    def lag_s(self, succession: Succession) -> float:
        """From the leader entering the line to the follower doing so, in the timetable as given."""
        leader, follower = self.paths[succession.leader], self.paths[succession.follower]
        return follower.at_s + succession.periods * self.period_s - leader.at_s

    def _check_no_passing(self, succession: Succession) -> None:
        (first, second), lag = succession.visits, self.lag_s(succession)
        runs = [self.paths[i].stairway.run for i in succession[:2]]
        opposing = runs[0].route.direction != runs[1].route.direction
        if lag + (second.enters_s if opposing else second.leaves_s) >= first.leaves_s:
            return
        along = np.linspace(second.start, second.end, 2001) / METRE
        mirrored = -sum(run.route.legs[0].offset for run in runs) / METRE - along
        gaps = (
            lag
            + runs[1].trajectory.leaves(along)
            - runs[0].trajectory.leaves(mirrored if opposing else along)
        )
        km = round(
            float(runs[1].route.kms(METRE * along[np.argmax((gaps >= 0) if opposing else (gaps < 0))])), 3
        )
        leader, follower = (
            f"{run.service.id!r} at {self.paths[i].at_s:g} s"
            for run, i in zip(runs, succession[:2], strict=True)
        )
        raise refusal(
            ("timetable", "departures", succession.follower),
            f"impossible {'crossing' if opposing else 'overtaking'}: {follower} would "
            f"{'meet' if opposing else 'pass'} {leader} near {km_text(km)}, where both are on track "
            f"{first.segment[0]!r}; change the times, or route one of them through a loop",
        )

    def _separation(self, leader: Stairway, follower: Stairway, start: int, end: int) -> Separation:
        ahead, behind = self._common(leader, follower)
        middle = (follower.near[behind] + follower.far[behind]) // 2
        inside = (middle >= start) & (middle <= end)
        return Separation(
            ahead[inside], behind[inside], leader.end[ahead[inside]] - follower.start[behind[inside]]
        )

    def between(self, succession: Succession) -> Separation:
        leader, follower = (self.paths[i].stairway for i in succession[:2])
        return self.separation(leader, follower, succession.visits[1].start, succession.visits[1].end)

    def waits(self) -> list[tuple[int, ...]]:
        """For each train, the positions of its stops at which another passes it: there it can wait longer."""
        toes: list[dict[Segment, Succession]] = [{} for _ in self.paths]
        for succession in self._turnouts:
            toes[succession.leader][succession.visits[0].segment] = succession
        waits = []
        for i, path in enumerate(self.paths):
            visits = sorted((succession.visits[0] for succession in toes[i].values()), key=lambda v: v.start)
            stops = [halt.position for halt in path.stairway.run.halts]
            around = (
                (stop, a, b) for a, b in pairwise(visits) for stop in stops if a.start < stop <= b.start
            )
            waits.append(tuple(stop for stop, a, b in around if self._is_passed(toes, i, a, b)))
        return waits

    def _is_passed(
        self, toes: list[dict[Segment, Succession]], train: int, first: Visit, second: Visit
    ) -> bool:
        """Another train runs over both toes while this one is between them."""
        lag, other = 0.0, train
        for _ in self.paths:
            succession = toes[other][first.segment]
            lag, other = lag + self.lag_s(succession), succession.follower
            if lag + succession.visits[1].enters_s >= second.enters_s:
                break
            if (beyond := toes[other].get(second.segment)) and (
                first.enters_s < lag + beyond.visits[0].enters_s < second.enters_s
            ):
                return True
        return False
