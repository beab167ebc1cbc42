"""A part of a track whose boards can be placed without regard to any other, and its least-cost layout."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import inf

from designer.placement.problem.block_limits import Targets, needs_boards
from designer.placement.problem.stretch import Stretch
from designer.placement.solving.group import Group
from designer.placement.solving.lane import Common, Lanes
from designer.placement.solving.one_way import Weights
from designer.placement.solving.pattern import Placed, centre, settles_readily
from designer.placement.solving.relaxation import Relaxed, relax

PROOF_EFFORT = 150_000
"""Search steps for one group of two-way stretches, about a second. After that the gap is reported."""
PROBE_EFFORT = PROOF_EFFORT // 5
"""For each of the many tries that find a margin or a conflict."""


def interacting(stretches: Iterable[Stretch]) -> list[list[Stretch]]:
    """The stretches of one track in groups whose counters can meet, by rising kilometre."""
    groups: list[list[Stretch]] = []
    top = {"up": -inf, "down": -inf}
    for stretch in sorted(stretches, key=lambda stretch: stretch.counters[0]):
        other = top["down" if stretch.direction == "up" else "up"]
        if stretch.counters[0] - other >= stretch.network.min_section:
            groups.append([])
        groups[-1].append(stretch)
        top[stretch.direction] = stretch.counters[-1]
    return groups


class Part:
    def __init__(self, stretches: Sequence[Stretch], weights: Weights) -> None:
        self.stretches, self.weights = stretches, weights
        self.scenarios = sorted({demand.scenario for stretch in stretches for demand in stretch.demands})
        self.common: Common = {}

    def place(
        self, targets: Targets, at_most: float = inf, effort: int = PROOF_EFFORT, *, least: bool = True
    ) -> Placed | None:
        """The least-cost layout; none if no layout meets the targets at a cost of `at_most`.

        Without `least`, it is the first that is found. With no effort, there is no search over patterns.
        """
        relaxations = self._relaxed(targets, least=least)
        if relaxations is None or (spare := at_most - sum(relaxed.cost for _, relaxed in relaxations)) < 0:
            return None
        whole = Placed((), (), 0, 0)
        for group, relaxed in relaxations:
            if (part := group.place(relaxed, relaxed.cost + spare, effort)) is None:
                return None
            spare -= part.cost - relaxed.cost
            whole = Placed(
                whole.slots + part.slots,
                whole.positions + part.positions,
                whole.cost + part.cost,
                whole.bound + part.bound,
            )
        return whole

    def can_meet(self, targets: Targets, effort: int) -> bool:
        """Whether `place` finds any layout. Mostly that is plain without working out a cost."""
        groups = self._groups(targets, least=False)
        answers = [False] if groups is None else [group.is_feasible() for group in groups]
        if False in answers:
            return False
        return all(answers) or self.place(targets, effort=effort, least=False) is not None

    def bound(self, targets: Targets) -> float:
        """Quickly, a cost that no layout for these targets, or for stricter ones, goes below."""
        relaxations = self._relaxed(targets, least=True)
        return inf if relaxations is None else sum(relaxed.cost for _, relaxed in relaxations)

    def _groups(self, targets: Targets, *, least: bool) -> list[Group] | None:
        """Of the stretches that need boards; none if one of them has no room for any."""
        needy = [stretch for stretch in self.stretches if needs_boards(stretch, targets.figures)]
        if any(stretch.last == 1 for stretch in needy):
            return None
        lanes = Lanes(targets, self.common)
        return [Group(stretches, lanes, self.weights, least=least) for stretches in interacting(needy)]

    def _relaxed(self, targets: Targets, *, least: bool) -> list[tuple[Group, Relaxed]] | None:
        if (groups := self._groups(targets, least=least)) is None:
            return None
        found = []
        for group in groups:
            if (relaxed := relax(group.chains, group.lanes, self.weights)) is None:
                return None
            found.append((group, relaxed))
        return found

    def headways(self, placed: Placed) -> dict[int, float]:
        """By scenario, the longest that any of its blocks here needs."""
        longest = dict.fromkeys(self.scenarios, -inf)
        for stretch in self.stretches:
            for scenario, headway_s in stretch.headways_with(placed.sites(stretch)):
                if headway_s > longest[scenario]:
                    longest[scenario] = headway_s
        return longest

    def tightened(self, placed: Placed, targets: Targets) -> Placed | None:
        """The same pattern under stricter targets, if it readily meets them."""
        lanes, positions = Lanes(targets, self.common), list(placed.positions)
        served = {stretch for slot in placed.slots for stretch in (slot.up, slot.down)}
        if any(
            stretch not in served and needs_boards(stretch, targets.figures) for stretch in self.stretches
        ):
            return None
        return (
            replace(placed, positions=tuple(positions))
            if settles_readily(placed.slots, positions, lanes)
            else None
        )

    def centred(self, placed: Placed, targets: Targets) -> Placed:
        positions = list(placed.positions)
        centre(placed.slots, positions, Lanes(targets, self.common))
        return replace(placed, positions=tuple(positions))
