"""What the signalling systems have in common."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from designer.blocking.authority import AuthorityNeed
from designer.blocking.railway import Railway
from designer.capacities.stairway import Stairway
from designer.case.operations import CurveName
from designer.case.systems import SystemTimes
from designer.dynamics.running import Run
from designer.network.blocks import Blocks, blocks_of
from designer.network.equipment import Equipment
from designer.network.route import BEYOND, Route
from designer.network.sections import Section, Sections
from designer.units import METRE, Floats, Ints

_SAME_S = 1e-6


def stops_of(run: Run) -> Ints:
    return np.array([halt.position for halt in run.halts], np.int64)


def last_departure(run: Run, boards: Ints) -> Floats:
    """From the last stop at or before each board; minus infinity where there is none."""
    stops = stops_of(run)
    return np.append(-np.inf, run.trajectory.leaves(stops / METRE))[stops.searchsorted(boards, "right")]


def claimed_at(run: Run, boards: Ints, needed: Floats) -> Ints:
    """Each board; or if it is needed on the way to a stop short of it, the point before that stop."""
    stops = stops_of(run)
    still_to_leave = run.trajectory.leaves(stops / METRE).searchsorted(needed + _SAME_S)
    return np.asarray(np.minimum(boards, np.append(stops - 1, BEYOND)[still_to_leave]))


class System(ABC):
    """A signalling system on a layout."""

    def __init__(self, railway: Railway, equipment: Equipment, times: SystemTimes) -> None:
        self.railway, self.network, self.installed = railway.on(equipment), railway.network, equipment
        signalling = railway.case.signalling
        self.setting_s, self.points_s, self.release_s = (
            float(getattr(signalling, key) if getattr(times, key) is None else getattr(times, key))
            for key in ("route_setting_s", "route_setting_points_s", "release_s")
        )
        self.reaction_s, self.departure_s = times.reaction_s, times.departure_s

    @property
    def runs(self) -> dict[str, Run]:
        return self.railway.runs

    @property
    def equipment(self) -> Equipment:
        """The boards and counters that it works with, virtual ones included."""
        return self.installed

    @abstractmethod
    def stairway(self, run: Run, curve: CurveName = "indication", margin_m: float = 0) -> Stairway: ...

    def needed(self, run: Run, boards: Ints, curve: CurveName, margin_m: float) -> Floats:
        """When the train needs authority past each board: under cab signalling, by its braking curve."""
        return self.needed_by(self.railway.need(curve, margin_m, run, self.network.overlap), run, boards)

    def needed_by(self, need: AuthorityNeed, run: Run, boards: Ints) -> Floats:
        return need(boards / METRE)

    def told(self, run: Run, boards: Ints, needed: Floats) -> Floats:
        """When the driver must have each authority, to act on it in time."""
        departed = last_departure(run, boards)
        ready, seen = departed - self.departure_s, needed - self.reaction_s
        return np.select(
            [needed < departed - _SAME_S, needed <= departed + _SAME_S],
            [np.minimum(seen, ready), ready],
            np.maximum(seen, ready),
        )

    def released(self, run: Run, counters: Ints) -> Floats:
        return run.clears(counters) + self.release_s


class FixedBlock(System):
    """Blocks from board to board, released section by section. As it stands, this is ETCS Level 2."""

    @cached_property
    def _sections(self) -> tuple[Sections, dict[Section, int], dict[Route, tuple[Blocks, Ints]]]:
        return Sections(self.network, self.equipment), {}, {}

    def _along(self, route: Route) -> tuple[Blocks, Ints]:
        """Its blocks, and the cells that they take: rows of number, near, far and cleared."""
        sections, numbers, known = self._sections
        if route not in known:
            blocks = blocks_of(route, self.equipment, self.network.overlap)
            rows = [
                (numbers.setdefault(p.section, len(numbers)), p.near, p.far, p.cleared)
                for p in sections.along(route)
                if blocks.counters[0] <= p.near and p.far <= blocks.counters[-1]
            ]
            known[route] = blocks, np.array(rows, np.int64)
        return known[route]

    def blocks(self, route: Route) -> Blocks:
        return self._along(route)[0]

    def needed(self, run: Run, boards: Ints, curve: CurveName, margin_m: float) -> Floats:
        needed, overlaps = super().needed(run, boards, curve, margin_m), self.blocks(run.route).overlaps[:-1]
        for overlap in set(overlaps.tolist()) - {self.network.overlap}:
            own = self.needed_by(self.railway.need(curve, margin_m, run, overlap), run, boards)
            needed = np.where(overlaps == overlap, own, needed)
        return needed

    def claimed(self, run: Run, needed: Floats) -> Floats:
        """When the blocking time of each block starts."""
        blocks = self.blocks(run.route)
        setting_s = np.where(blocks.have_points(run.move.front), self.points_s, self.setting_s)
        return self.told(run, blocks.at[:-1], needed) - setting_s

    def stairway(self, run: Run, curve: CurveName = "indication", margin_m: float = 0) -> Stairway:
        blocks, cells = self._along(run.route)
        (cell, near, far, cleared), boards, counters = cells.T, blocks.at, blocks.counters
        needed = self.needed(run, boards[:-1], curve, margin_m)
        i, (cleared, end) = counters.searchsorted(near, "right") - 1, self.freed(run, cleared)
        authority = boards[i], boards[i + 1], counters[i], counters[i + 1]
        claims, start = claimed_at(run, boards[:-1], needed)[i], self.claimed(run, needed)[i]
        return Stairway(run, cell, near, far, *authority, claims, cleared, start, end)

    def freed(self, run: Run, far: Ints) -> tuple[Ints, Floats]:
        """For cells that end here: where the tail must get to, and when they are then released."""
        return far, self.released(run, far)
