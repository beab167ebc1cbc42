"""The placement problem of a whole line: its independent parts, and the equipment that is given."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import groupby
from math import lcm

from designer.blocking.railway import Railway
from designer.errors import refusal
from designer.limits import enforce
from designer.network.bars import Bars
from designer.network.equipment import Equipment
from designer.placement.problem.stretches import stretches_of
from designer.placement.solving.one_way import Weights
from designer.placement.solving.part import Part, interacting
from designer.placement.solving.pattern import Placed


class SitePlan:
    def __init__(self, railway: Railway, given: Equipment, bars: Bars | None = None) -> None:
        if not railway.case.services:
            raise refusal(
                ("services",), "a design needs a service: a track gets boards for the trains that use it"
            )
        self.railway, self.given = railway, given
        costs = [
            Fraction(str(cost)) for cost in (railway.case.costs.marker_board, railway.case.costs.axle_counter)
        ]
        self._scale = lcm(*(cost.denominator for cost in costs))
        self.weights = Weights(*(int(cost * self._scale) for cost in costs))
        self.stretches = stretches_of(railway, given, bars)
        groups = [[stretch] for stretch in self.stretches if stretch.last == 1]
        for _, on_road in groupby(self.stretches, key=lambda stretch: stretch.road):
            groups += interacting(stretch for stretch in on_road if stretch.last > 1)
        self.parts = [Part(group, self.weights) for group in groups]

    def equipment(self, placed: Iterable[Placed]) -> Equipment:
        boards = [board for part in placed for board in part.boards()]
        enforce("boards", len(boards) + len(self.given.boards), "the layout would need {} boards")
        return self.given.with_boards(boards, self.railway.network.overlap)

    def cost(self, weight: int) -> float:
        """Of the given equipment, and placed equipment of that weight."""
        return self.priced(self._weight(self.given) + weight)

    def cost_of(self, equipment: Equipment) -> float:
        return self.priced(self._weight(equipment))

    def priced(self, weight: int) -> float:
        return weight / self._scale

    def _weight(self, equipment: Equipment) -> int:
        counters = self.railway.network.own_counters(equipment)
        return self.weights.board * len(equipment.boards) + self.weights.counter * len(counters)
