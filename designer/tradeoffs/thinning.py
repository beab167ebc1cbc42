"""Some points of the exact front, each found on its own.

The whole front has a layout for each board, so its effort grows with the square of the line. A point alone
takes as long as a design: the least cost of a margin, and then the largest margin of that cost.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from math import hypot, inf
from typing import NamedTuple

from designer.errors import InputError
from designer.limits import current
from designer.placement.solving.margin import RESOLUTION_S, Rated, widest_together
from designer.placement.solving.part import PROBE_EFFORT
from designer.tradeoffs.candidates import Candidate, Setting
from designer.tradeoffs.front import FrontStart, undominated

_OF_INTEREST_S = 60
"""Margins within this of zero get about half of the points; the bare line can miss by hours."""
_TRIES_FOR_THE_LIMIT = 8


class _Step(NamedTuple):
    margin_s: float
    parts: list[Rated]
    candidate: Candidate


class ThinnedFront:
    def __init__(self, setting: Setting, most: int) -> None:
        self._setting, self._most, self._start = setting, most, FrontStart(setting)
        self._found: dict[float, _Step] = {}
        """By cost."""
        self._empty_above: dict[float, float] = {}
        """By the cost of a point: from this margin on, there is no other up to the next that was found."""
        self.whole = False
        """No point is left out."""
        self._cut_short = False

    @property
    def notes(self) -> tuple[str, ...]:
        thinned = (
            f"The front is thinned to at most {self._most} points. Each is exact, but there are others "
            "between them, so the knee is only the best of these."
        )
        cut_short = (
            f"The front ends short of the limit boards of {current().boards:,}. More boards would buy more "
            "margin; --limit boards=N raises it."
        )
        return (thinned,) * (not self.whole) + (cut_short,) * self._cut_short

    def steps(self) -> Iterator[Candidate]:
        """The ends, the first point that is compliant, and then always one in the widest gap."""
        setting, given = self._setting, [self._start.bare()]
        yield given[0]
        first = self._add(self._start.loosest())
        try:
            last = self._last(first)
        except InputError:  # its layout would have too many boards
            last, self._cut_short = self._last_within_limit(first), True
        compliant = self._first_compliant(first, last)
        # A bare line that lacks a held scenario's boards is an end of its own, and may leave `first` no room.
        for step in (last, compliant, first):
            if len(undominated(setting, [*given, step.candidate])) > self._most:
                return
            given.append(step.candidate)
            yield step.candidate
        while between := self._in_widest_gap():
            if len(undominated(setting, [*given, between.candidate])) > self._most:
                return
            given.append(between.candidate)
            yield between.candidate
        self.whole = not self._cut_short

    def for_margin(self, margin_s: float) -> list[Candidate]:
        """The cheapest point with this margin, if there is one."""
        first = self._found[min(self._found)]
        # A margin is reported to the millisecond, so one that is just under it may count.
        steps = (self._at(margin_s - less, first) for less in (RESOLUTION_S / 2, 0))
        return [step.candidate for step in steps if step]

    def for_budget(self, budget: float) -> list[Candidate]:
        """The dearest point within it, if there is one."""
        while (
            gap := next((g for g in self._gaps() if _cost(g[0]) <= budget < _cost(g[1])), None)
        ) is not None:
            self._between(*gap)
        return [self._found[cost].candidate for cost in sorted(self._found) if cost <= budget][-1:]

    def _add(self, parts: list[Rated]) -> _Step:
        parts, margin_s = widest_together(self._start.by_margin, self._setting.plan.parts, parts)
        candidate = self._setting.candidate([part.placed for part in parts])
        known = self._found.get(candidate.cost)
        if known is None or margin_s > known.margin_s + 2 * RESOLUTION_S:
            known = self._found[candidate.cost] = _Step(margin_s, parts, candidate)
        return known

    def _at(self, margin_s: float, below: _Step) -> _Step | None:
        """The cheapest point with this margin."""
        if margin_s <= below.margin_s:
            return below
        parts = self._placed(margin_s, below.parts)
        return None if parts is None else self._add(parts)

    def _placed(self, margin_s: float, cheaper: list[Rated]) -> list[Rated] | None:
        """Parts that already have the margin in a cheaper point stay as they are."""
        by_margin, parts = self._start.by_margin, []
        targets = by_margin.at(margin_s)
        for part, rated in zip(self._setting.plan.parts, cheaper, strict=True):
            if rated.margin_s >= margin_s:
                parts.append(rated)
            elif placed := part.place(targets, effort=PROBE_EFFORT):
                parts.append(by_margin.rated(part, placed, margin_s))
            else:
                return None
        return parts

    def _last(self, first: _Step) -> _Step:
        """Parts with no site come first: they are quick, and mostly leave the others one try each."""
        most_s, pairs = inf, zip(self._setting.plan.parts, first.parts, strict=True)
        for part, rated in sorted(pairs, key=lambda pair: pair[0].stretches[0].last > 1):
            most_s = min(most_s, self._start.by_margin.utmost(part, rated, most_s))
        return (self._at(most_s, first) if most_s < inf else None) or first

    def _last_within_limit(self, first: _Step) -> _Step:
        best, low, high = first.parts, _scaled(first.margin_s), 1.0
        for _ in range(_TRIES_FOR_THE_LIMIT):
            middle, fits = (low + high) / 2, None
            with suppress(InputError):
                if parts := self._placed(_unscaled(middle), best):
                    self._setting.plan.equipment(part.placed for part in parts)
                    best = fits = parts
            low, high = (middle, high) if fits else (low, middle)
        return self._add(best)

    def _first_compliant(self, first: _Step, last: _Step) -> _Step:
        """Its margin is between the largest tolerance and the least, so that range is halved."""
        setting, before = self._setting, (dict(self._found), dict(self._empty_above))
        tolerances = (setting.tolerated - setting.goals.required)[setting.goals.attainable].tolist() or [0]

        def complies(step: _Step) -> bool:
            return not setting.missed(step.candidate.headways).any()

        low = self._at(min(-max(tolerances), last.margin_s), first) or last
        high = low if complies(low) else self._at(min(-min(tolerances), last.margin_s), low) or last
        while (
            setting.least_compliant and _cost(high) > setting.least_compliant.cost and self._open(low, high)
        ):
            if found := self._between(low, high):
                if not _cost(low) < _cost(found) < _cost(high):
                    break  # only after a search was cut short
                low, high = (low, found) if complies(found) else (found, high)
        self._found, self._empty_above = before
        return self._found.setdefault(_cost(high), high)

    def _gaps(self) -> Iterator[tuple[_Step, _Step]]:
        """Neighbours between which there may be another point."""
        steps = (self._found[cost] for cost in sorted(self._found))
        return (gap for gap in pairwise(steps) if self._open(*gap))

    def _open(self, low: _Step, high: _Step) -> bool:
        return self._top(low, high) > low.margin_s + 2 * RESOLUTION_S

    def _top(self, low: _Step, high: _Step) -> float:
        return min(self._empty_above.get(_cost(low), inf), high.margin_s)

    def _in_widest_gap(self) -> _Step | None:
        costs, margins = sorted(self._found), sorted(_scaled(s.margin_s) for s in self._found.values())

        def width(gap: tuple[_Step, _Step]) -> float:
            low, high = gap
            gained = (_scaled(self._top(low, high)) - _scaled(low.margin_s)) / (margins[-1] - margins[0])
            return hypot((_cost(high) - _cost(low)) / (costs[-1] - costs[0]), gained)

        while gap := max(self._gaps(), key=width, default=None):
            if found := self._between(*gap):
                return found
        return None

    def _between(self, low: _Step, high: _Step) -> _Step | None:
        """One try: half-way, or if that has found nothing before, for the very next point."""
        trial = low.margin_s + 2 * RESOLUTION_S
        if self._empty_above.get(_cost(low), inf) > high.margin_s:
            trial = max(trial, _unscaled((_scaled(low.margin_s) + _scaled(high.margin_s)) / 2))
        count, found = len(self._found), self._at(trial, low)
        if len(self._found) > count:
            return found
        if found is None or found is low or _cost(found) != _cost(low):
            self._empty_above[_cost(low)] = trial
        return None


def _cost(step: _Step) -> float:
    return step.candidate.cost


def _scaled(margin_s: float) -> float:
    return 1.0 if margin_s == inf else margin_s / (abs(margin_s) + _OF_INTEREST_S)


def _unscaled(share: float) -> float:
    return share * _OF_INTEREST_S / (1 - abs(share))
