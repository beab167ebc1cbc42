"""The placement problem of a whole line: its independent parts, and the equipment that is given."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import groupby
from math import lcm

from designer.blocking.railway import Railway, covered_km
from designer.blocking.successions import Succession
from designer.errors import refusal
from designer.limits import enforce
from designer.network.bars import Bars
from designer.network.equipment import Equipment
from designer.placement.problem.paging import PagedTable, page_cache
from designer.placement.problem.stretch import Stretch
from designer.placement.problem.stretches import stretches_of
from designer.placement.solving.one_way import Weights
from designer.placement.solving.part import Part, interacting
from designer.placement.solving.pattern import Placed

_WHOLE_TABLES = 32_000_000
"""The most sites of one part whose blocking times are all kept: about 500 MB."""


def _fit_in_memory(parts: list[list[Stretch]]) -> None:
    """A part needs all its tables at once. Where they are too large for that, they are paged."""
    pages = page_cache()
    for stretches in parts:
        tables = stretches[0].tables
        if sum(s.last * len(s.demands) for s in stretches) <= min(tables.budget, _WHOLE_TABLES):
            continue
        if (size := sum((s.last + 1) * len(s.families) for s in stretches)) <= _WHOLE_TABLES:
            tables.budget = max(tables.budget, size)
            continue
        for s in stretches:
            s.paged = {first: PagedTable(first, s.sites, pages) for first, _ in s.families}


class SitePlan:
    def __init__(self, railway: Railway, given: Equipment, bars: Bars | None = None) -> None:
        if not railway.case.services:
            raise refusal(
                ("services",), "a design needs a service: a track gets boards for the trains that use it"
            )
        own = (each for each in railway.requirements if isinstance(each.scenario, Succession))
        enforce("timetable_km", covered_km(own), "its requirements together cover {} km", ("timetable",))
        self.railway, self.given = railway, given
        costs = [
            Fraction(str(cost)) for cost in (railway.case.costs.marker_board, railway.case.costs.axle_counter)
        ]
        self._scale = lcm(*(cost.denominator for cost in costs))
        self.weights = Weights(*(int(cost * self._scale) for cost in costs))
        self._given_weight = self._weight(given)
        self.stretches = stretches_of(railway, given, bars)
        groups = [[stretch] for stretch in self.stretches if stretch.last == 1]
        for _, on_road in groupby(self.stretches, key=lambda stretch: stretch.road):
            groups += interacting(stretch for stretch in on_road if stretch.last > 1)
        self.parts = [Part(group, self.weights) for group in groups]
        _fit_in_memory(groups)

    def equipment(self, placed: Iterable[Placed]) -> Equipment:
        boards = [board for part in placed for board in part.boards()]
        self.admit(len(boards))
        return self.given.with_boards(boards, self.railway.network.overlap)

    def admit(self, boards: int) -> None:
        """Raises InputError if so many placed boards pass the limit."""
        enforce("boards", boards + len(self.given.boards), "the layout would need {} boards")

    def cost(self, weight: int) -> float:
        """Of the given equipment, and placed equipment of that weight."""
        return self.priced(self._given_weight + weight)

    def cost_of(self, equipment: Equipment) -> float:
        return self.priced(self._weight(equipment))

    def priced(self, weight: int) -> float:
        return weight / self._scale

    def _weight(self, equipment: Equipment) -> int:
        counters = self.railway.network.own_counters(equipment)
        return self.weights.board * len(equipment.boards) + self.weights.counter * len(counters)
