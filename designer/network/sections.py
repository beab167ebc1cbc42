"""Detection sections: the track between axle counters. An element joins its roads into one section."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from designer.case.fields import Direction, sign_of
from designer.network.equipment import Equipment
from designer.network.network import Network
from designer.network.route import Route

Section = tuple[str, int]
"""A road, and how many of its counters lie below. One such piece stands for all that are joined to it."""


class Passage(NamedTuple):
    """A route's way through a section, from counter to counter."""

    section: Section
    near: int
    far: int
    cleared: int
    """It is free once the tail is here: at a counter at or beyond the limit of each of its elements."""
    is_plain: bool
    """It holds no element, and the route runs all of it."""
    direction: Direction
    offset: int
    """Those of the leg on which the route enters it."""


class Sections:
    def __init__(self, network: Network, equipment: Equipment) -> None:
        self._equipment, self._overlap = equipment, network.overlap
        self._joined: dict[Section, Section] = {}
        self._passages: dict[Route, list[Passage]] = {}
        inside = [
            [
                (arm.road, arm.core + side)
                for arm in arms
                for side in (-0.5, 0.5)
                if arm.low < arm.core + side < arm.high
            ]
            for arms in network.topology.arms_of.values()
        ]
        closings = [
            [(road.id, road.start + 0.5), (road.id, road.end - 0.5)]
            for road in network.roads.values()
            if road.is_ring and road.end not in equipment.counters_on(road.id)
        ]
        for first, *others in (*inside, *closings):
            for other in others:
                if (one := self.at(*first)) != (another := self.at(*other)):
                    self._joined[another] = one
        self._with_elements = {self.at(*points[0]) for points in inside}

    def at(self, road: str, at: float) -> Section:
        section = road, bisect_right(self._equipment.counters_on(road), at)
        while section in self._joined:
            section = self._joined[section]
        return section

    def has_element(self, section: Section) -> bool:
        return section in self._with_elements

    def along(self, route: Route) -> list[Passage]:
        """In order. At an open end the last goes an overlap further, as a board's supervised location can."""
        if route not in self._passages:
            self._passages[route] = self._with_limits(route, list(self._cut(route)))
        return self._passages[route]

    def _cut(self, route: Route) -> Iterator[Passage]:
        last: Passage | None = None
        for leg in route.legs:
            start, sign = leg.start, sign_of(leg.direction)
            end = leg.end + (self._overlap if route.open_end and leg is route.legs[-1] else 0)
            inside = self._equipment.counters_between(
                leg.road.id, leg.direction, start + leg.offset + 1, end + leg.offset - 1
            )
            for far in [*(at - leg.offset for at in inside), end] if start < end else []:
                section = self.at(leg.road.id, sign * ((start + far) / 2 + leg.offset))
                # Only at a leg's start is there no counter, which a section can have on both sides of it.
                if (
                    last
                    and last.section == section
                    and start == leg.start
                    and not self._counted(route, start)
                ):
                    last = last._replace(far=far, cleared=far)
                else:
                    yield from [last] if last else []
                    last = Passage(
                        section,
                        start,
                        far,
                        far,
                        section not in self._with_elements,
                        leg.direction,
                        leg.offset,
                    )
                start = far
        yield from [last] if last else []

    def _counted(self, route: Route, position: int) -> bool:
        return any(
            self._equipment.counters_between(*leg.spot(position), position + leg.offset)
            for leg in route.legs
            if position in (leg.start, leg.end)
        )

    def _with_limits(self, route: Route, passages: list[Passage]) -> list[Passage]:
        fars = [passage.far for passage in passages]
        for passing in route.passings:
            i, beyond = (min(bisect_left(fars, at), len(fars) - 1) for at in (passing.inside, passing.after))
            passages[i] = passages[i]._replace(cleared=max(passages[i].cleared, fars[beyond]))
        for i, passage in enumerate(passages[1:]):  # sections are released in order
            if passages[i].cleared > passage.cleared:
                passages[i + 1] = passage._replace(cleared=passages[i].cleared, is_plain=False)
        # A route that starts or ends at a stop can do so inside a section of a layout without our counters.
        for i, position, leg in ((0, 0, route.legs[0]), (-1, route.end, route.legs[-1])):
            at_road_end = position + leg.offset in leg.road.extent(leg.direction) and not leg.road.is_ring
            if not (at_road_end or self._counted(route, position)):
                passages[i] = passages[i]._replace(is_plain=False)
        return passages
