"""The true optimum of a small case, by trying every metre for every board.

Only the blocking times come from the library, so that a block on the very edge of a target is judged alike.
Nothing here assumes that they rise with position.
"""

from typing import NamedTuple

import numpy as np

from designer.blocking.railway import Railway
from tests.reference.route import Route
from tests.reference.rules import SIGN, board_row, closed_spans, fixed_equipment, length, turnouts

ROUNDING_S = 1e-7


class Row(NamedTuple):
    """The places for one track's boards in one direction, by rising kilometre. The two ends are fixed."""

    counters: np.ndarray
    fixed: np.ndarray
    counter_is_fixed: np.ndarray
    lawful: np.ndarray
    """`[i, j]`: the rules allow a block between these places, with `i` below `j`."""
    headways: dict
    """By scenario, what that block needs."""

    def blocks(self, targets):
        allowed = self.lawful.copy()
        for scenario, needed in self.headways.items():
            allowed &= needed <= targets[scenario] + ROUNDING_S
        return allowed


# Stands in for a direction that has no boards on a track.
NO_ROW = Row(np.array([-(10**15)]), np.array([True]), np.array([True]), np.zeros((1, 1), bool), {})


class Exhaustive:
    def __init__(self, case, is_barred=lambda board: False):
        self.case, self._is_barred = case, is_barred
        self.required = np.array([scenario.headway_s for scenario in case.scenarios])
        self._boards, self._counters = fixed_equipment(case)
        self._requirements = Railway(case).requirements
        self._routes = {service.id: Route(case, service) for service in case.services}
        self.tracks = [[self._row(track.id, direction) for direction in SIGN] for track in case.line.tracks]
        self.fixed_cost = case.costs.marker_board * len(self._boards)
        self.fixed_cost += case.costs.axle_counter * len(self._counters)

    def least_cost(self, targets):
        """Infinite if no layout meets the targets."""
        return self.fixed_cost + sum(self._cheapest(rows, targets) for rows in self.tracks)

    def least_relaxation(self, targets):
        """What must be added to every target before a layout meets them all, to 0.1 ms."""
        if self.least_cost(targets) < np.inf:
            return 0.0
        low, high = 0.0, 32.0  # far more than any toy headway
        while high - low > 1e-4:
            middle = (low + high) / 2
            low, high = (low, middle) if self.least_cost(targets + middle) < np.inf else (middle, high)
        return high

    def held_alone(self, scenario):
        """Its requirement or, if that is out of reach, the least headway that it can have."""
        alone = np.where(np.arange(len(self.required)) == scenario, self.required, np.inf)
        return self.required[scenario] + self.least_relaxation(alone)

    def _cheapest(self, rows, targets):
        """Counters are added by rising kilometre; `cost[u, d]` is for the last up and the last down place."""
        costs, apart = self.case.costs, length(self.case.rules.min_section_m)
        blocks = [row.blocks(targets) for row in rows]
        cost = np.full([len(row.counters) for row in rows], np.inf)
        cost[0, 0] = 0
        for at, side, i in sorted((at, s, i) for s in (0, 1) for i, at in enumerate(rows[s].counters) if i):
            row, table, gaps = rows[side], cost.T if side else cost, np.abs(rows[1 - side].counters - at)
            price = costs.marker_board * (not row.fixed[i])
            price += costs.axle_counter * ((gaps > 0) & ~row.counter_is_fixed[i])
            best = table[blocks[side][:, i]].min(axis=0, initial=np.inf)
            table[i] = np.where((gaps == 0) | (gaps >= apart), best + price, np.inf)
        return cost[-1, -1]

    def _row(self, track, direction):
        case, rules, sign = self.case, self.case.rules, SIGN[direction]
        if not any(track in s.route and s.direction == direction for s in case.services):
            return NO_ROW
        overlap, apart = length(rules.overlap_m), length(rules.min_section_m)
        given = sorted(at for _, _, at in board_row(case, self._boards, track, direction))
        there = [at for name, at in self._counters if name == track]
        closed = closed_spans(case, track, direction)
        free = [
            at
            for at in range(given[0] // 1000 * 1000 + 1000, given[-1], 1000)
            if not any(low < at < high for low, high, _ in closed)
            and not any(0 < abs(at + sign * overlap - counter) < apart for counter in there)
            and not self._is_barred((track, direction, at))
        ]
        places = np.array(sorted({*given, *free}))
        counters, fixed = places + sign * overlap, np.isin(places, given)

        gap, passed = places - places[:, None], np.cumsum(fixed)
        lawful = (gap >= max(length(rules.min_block_m), apart)) | (fixed & fixed[:, None])
        lawful &= (gap > 0) & (passed - fixed == passed[:, None])
        if rules.max_block_m is not None:
            lawful &= gap <= length(rules.max_block_m)

        points = np.zeros_like(lawful)
        for main, loop, toe, fouling in turnouts(case):
            if track in (main, loop):
                points |= (counters[:, None] <= min(toe, fouling)) & (max(toe, fouling) <= counters)
        setting = np.where(points, case.signalling.route_setting_points_s, case.signalling.route_setting_s)
        headways = {}
        for i, requirement in enumerate(self._requirements):
            route = self._routes[case.scenarios[i].follower]
            if route.direction == direction:
                # A block is the follower's if the follower passes the board that ends it.
                ends = np.array([route.passes(track, at) for at in places])
                (run,) = requirement.pairing.followers
                boards = sign * places - run.route.legs[0].offset
                start_s, needed = requirement.start_s(run, boards, 0.0), -np.inf
                for encounter in requirement.pairing.encounters:
                    released = np.where(ends, requirement.released(encounter, boards + overlap), -np.inf)
                    claimed = requirement.claimed(encounter, start_s, boards + overlap)
                    needed = np.maximum(needed, released - claimed[:, None])
                headways[i] = setting + (needed if sign > 0 else needed.T)
        return Row(counters, fixed, fixed | np.isin(counters, there), lawful, headways)
