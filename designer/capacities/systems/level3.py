"""Moving block and Hybrid Level 3, where trains report their own position."""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

import numpy as np

from designer.blocking.authority import AuthorityNeed
from designer.blocking.railway import Railway
from designer.capacities.stairway import Stairway
from designer.capacities.systems.base import FixedBlock, System, claimed_at
from designer.case.fields import DIRECTIONS, Direction, sign_of
from designer.case.operations import CurveName
from designer.dynamics.braking import EtcsBrakes
from designer.dynamics.running import Run
from designer.limits import enforce
from designer.network.bars import Barred, element_bars
from designer.network.blocks import counters_on
from designer.network.equipment import Equipment, Marker
from designer.network.route import Route
from designer.units import METRE, Floats, Ints, mm_from_m

POINT_SPACING = 5 * METRE


def whole_blocks(railway: Railway, track: str, direction: Direction) -> Iterator[Barred]:
    """Where an authority may not end: in a turnout or a virtual block, or where no train may be held."""
    network = railway.network
    yield from element_bars(network, track, direction, network.overlap)
    yield from railway.standing_bars(track, direction)
    for zone in network.case.systems.moving_block.no_stop_zones:
        if zone.track in (None, track):
            start, end = sorted(sign_of(direction) * at for at in (zone.start, zone.end))
            yield Barred(start - network.overlap, end - network.overlap, "a no-stop zone")


def needed_with_approaches(need: AuthorityNeed, run: Run, boards: Ints) -> Floats:
    """A virtual board beyond a stop is needed on the approach, if its curve would slow an ETCS train."""
    needed = need(boards / METRE)
    for approach in run.approaches if isinstance(run.brakes, EtcsBrakes) else ():
        samples = approach.crossings(boards / METRE)
        crossed = np.where(samples >= 0, approach.time[np.maximum(samples - 1, 0)], np.inf)
        # To have authority past a board is to have it past all before.
        needed = np.minimum(needed, np.minimum.accumulate(crossed[::-1])[::-1])
    return needed


def divided(railway: Railway, equipment: Equipment, longest: int) -> list[Marker]:
    """Virtual boards that divide each block evenly, round turnouts and no-stop zones."""
    boards, network = [], railway.network
    for track, direction in network.used:
        bars = list(whole_blocks(railway, track, direction))
        first, last = network.roads[track].extent(direction)
        # A loop's first block starts at the board of its turnout, on the main track.
        real = [first - network.overlap] * bool(network.tracks[track].loop_of)
        real += [board.position for board in equipment.facing(track, direction)]
        cuts = {*real, *(at for bar in bars for at in bar[:2] if real and real[0] < at < real[-1])}
        places = np.concatenate(
            [np.linspace(a, b, -((a - b) // longest), endpoint=False) for a, b in pairwise(sorted(cuts))]
            or [np.empty(0)]
        ).round()
        allowed = (places > first) & (places < last)
        for bar in bars:
            allowed[places.searchsorted(bar.start, "right") : places.searchsorted(bar.end)] = False
        boards += [Marker.along(track, direction, int(at)) for at in places[allowed]]
    return boards


class HybridL3(FixedBlock):
    def __init__(self, railway: Railway, equipment: Equipment, virtual: list[Marker] | None = None) -> None:
        """Without `virtual` boards, the blocks are divided evenly."""
        settings = railway.case.systems.hybrid_l3
        super().__init__(railway, equipment, settings)
        self.report_cycle_s, self._virtual = settings.report_cycle_s, virtual

    @cached_property
    def equipment(self) -> Equipment:
        longest = mm_from_m(self.railway.case.systems.hybrid_l3.subsection_m)
        virtual = divided(self.railway, self.installed, longest) if self._virtual is None else self._virtual
        enforce("rows", len(virtual), "there would be {} sub-sections", ("systems", "hybrid_l3"))
        return self.installed.with_boards(virtual, self.network.overlap)

    def needed_by(self, need: AuthorityNeed, run: Run, boards: Ints) -> Floats:
        return needed_with_approaches(need, run, boards)

    def real_counters(self, route: Route) -> Ints:
        return np.array(counters_on(route, self.installed), np.int64)

    def freed(self, run: Run, far: Ints) -> tuple[Ints, Floats]:
        counters = self.real_counters(run.route)
        counter = counters[counters.searchsorted(far)]
        counted, reported = self.released(run, counter), self.released(run, far) + self.report_cycle_s
        by_report = run.train.reports_integrity & (reported < counted)
        return np.where(by_report, far, counter), np.where(by_report, reported, counted)


class MovingBlock(System):
    """Its cells are points a few metres apart, and a virtual block at each turnout and no-stop zone."""

    def __init__(self, railway: Railway, equipment: Equipment) -> None:
        settings = railway.case.systems.moving_block
        super().__init__(railway, equipment, settings)
        self.release_s += settings.report_cycle_s

    def needed_by(self, need: AuthorityNeed, run: Run, boards: Ints) -> Floats:
        return needed_with_approaches(need, run, boards)

    @cached_property
    def _cells(self) -> dict[str, Ints]:
        """For each track, rows of the cell's number and its lower and upper line position."""
        network, cells, count = self.network, {}, 0
        arms_of, turnouts = network.topology.arms_of, dict[tuple[str, int, int], int]()
        for name, track in network.tracks.items():
            inset = network.overlap if track.loop_of is None else network.fouling
            low, high = track.start + inset, track.end - inset
            grid = range(low - low % POINT_SPACING, high, POINT_SPACING)
            points = np.unique([low, high, *self._at_stops(), *self._at_bars(name), *grid])
            rows = []
            for arm in network.topology.arms[name]:
                key = arms_of[arm.element][0].road, arm.low, arm.high
                rows.append((turnouts.setdefault(key, -1 - len(turnouts)), arm.low, arm.high))
            rows = list(dict.fromkeys(rows))
            for zone in self.railway.case.systems.moving_block.no_stop_zones:
                if (
                    zone.track in (None, name)
                    and (span := (max(zone.start, low), min(zone.end, high)))[0] < span[1]
                ):
                    rows.append((count := count + 1, *span))
            free = (points >= low) & (points <= high)
            for _, start, end in rows:
                free[points.searchsorted(start, "right") : points.searchsorted(end)] = False
            numbers = np.arange(count + 1, (count := count + int(free.sum())) + 1)
            cells[name] = np.vstack([np.column_stack([numbers, points[free], points[free]]), *rows])
        return cells

    def _at_stops(self) -> Iterator[int]:
        """Blocking times jump at a standing train's tail and front, so points lie on both sides of each."""
        for run in self.runs.values():
            for halt in run.halts:
                tail, front = halt.position - run.move.length, halt.position + self.network.overlap
                yield from (run.route.where(at).at for at in (tail, tail + 1, front - 1, front))

    def _at_bars(self, track: str) -> Iterator[int]:
        for direction in DIRECTIONS:
            for bar in self.railway.standing_bars(track, direction):
                yield from (sign_of(direction) * (at + self.network.overlap) for at in bar[:2])

    def _past_bars(self, route: Route, board: Ints, next_board: Ints) -> tuple[Ints, Ints]:
        """Where no train may be held, authority is given all the way through or not at all."""
        spans = []
        for i, leg in enumerate(route.legs):
            first, last = route.reach_of(i)
            for bar in self.railway.standing_bars(leg.road.id, leg.direction):
                start, end = max(bar.start - leg.offset, first - 1), min(bar.end - leg.offset, last + 1)
                spans += [(start, end)] * (start < last and end > first)
        merged: list[tuple[int, int]] = []
        for start, end in sorted(spans):
            if merged and start < merged[-1][1]:
                start, end = merged[-1][0], max(end, merged.pop()[1])
            merged.append((max(start, 0), end))
        for start, end in merged:
            inside = (board > start) & (board <= end)
            board, next_board = (
                np.where(inside, start, board),
                np.where(inside, np.maximum(next_board, end), next_board),
            )
        return board, next_board

    def stairway(self, run: Run, curve: CurveName = "indication", margin_m: float = 0) -> Stairway:
        route, rows = run.route, []
        for leg in route.legs:
            cell, *ends = self._cells[leg.road.id].T
            near, far = np.sort(sign_of(leg.direction) * np.array(ends) - leg.offset, axis=0)
            on_leg = np.where(
                near == far, (near >= leg.start) & (far <= leg.end), (far > leg.start) & (near < leg.end)
            )
            rows.append(np.column_stack([cell, near, far])[on_leg])
        table = np.concatenate(rows)
        cell, near, far = table[np.lexsort((table[:, 2], table[:, 1]))].T
        overlap, (enters, leaves) = self.network.overlap, route.limits.T
        board, next_board = self._past_bars(route, near - overlap, far - overlap)
        authority = board, next_board, board + overlap, next_board + overlap
        has_points = enters.searchsorted(authority[3]) > leaves.searchsorted(authority[2], "right")
        needed = self.needed(run, board, curve, margin_m)
        start = self.told(run, board, needed) - np.where(has_points, self.points_s, self.setting_s)
        claims = claimed_at(run, board, needed)
        return Stairway(run, cell, near, far, *authority, claims, far, start, self.released(run, far))
