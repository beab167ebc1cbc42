"""What the signalling systems have in common."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from designer.blocking.authority import AuthorityNeed, authority_need
from designer.blocking.railway import Railway
from designer.capacities.stairway import Stairway
from designer.case.operations import CurveName
from designer.case.systems import SystemTimes
from designer.dynamics.running import Run
from designer.network.equipment import Equipment
from designer.network.route import BEYOND, Route
from designer.network.sections import Piece, Sections
from designer.units import METRE, Floats, Ints, mm_from_m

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
        need = authority_need(run, curve, margin_m, self.railway.case.signalling.departure_clear_m)
        return self.needed_by(need, run, boards)

    def needed_by(self, need: AuthorityNeed, run: Run, boards: Ints) -> Floats:
        return need(boards / METRE)

    def claimed(self, run: Run, boards: Ints, next_boards: Ints, needed: Floats) -> Floats:
        """When the blocking time of each block starts."""
        departed = last_departure(run, boards)
        ready, seen = departed - self.departure_s, needed - self.reaction_s
        told = np.select(
            [needed < departed - _SAME_S, needed <= departed + _SAME_S],
            [np.minimum(seen, ready), ready],
            np.maximum(seen, ready),
        )
        near, far = self.network.turnout_sections(run.route).T - self.network.overlap
        has_points = near.searchsorted(next_boards) > far.searchsorted(boards, "right")
        return np.asarray(told - np.where(has_points, self.points_s, self.setting_s))

    def released(self, run: Run, counters: Ints) -> Floats:
        return run.trajectory.reaches((counters + mm_from_m(run.train.length_m)) / METRE) + self.release_s


class FixedBlock(System):
    """Blocks from board to board, released section by section. As it stands, this is ETCS Level 2."""

    @cached_property
    def _sections(self) -> tuple[Sections, dict[Piece, int], dict[Route, Ints]]:
        return Sections(self.network, self.equipment), {}, {}

    def _cells(self, route: Route) -> Ints:
        sections, numbers, known = self._sections
        if route not in known:
            rows = [
                (numbers.setdefault(p.section, len(numbers)), p.near, p.far) for p in sections.along(route)
            ]
            known[route] = np.array(rows, np.int64)
        return known[route]

    def stairway(self, run: Run, curve: CurveName = "indication", margin_m: float = 0) -> Stairway:
        boards = np.array([board.position for board in self.equipment.boards_on(run.route)])
        counters, cells = boards + self.network.overlap, self._cells(run.route)
        cell, near, far = cells[(cells[:, 1] >= counters[0]) & (cells[:, 2] <= counters[-1])].T
        needed = self.needed(run, boards[:-1], curve, margin_m)
        starts, claims = (
            self.claimed(run, boards[:-1], boards[1:], needed),
            claimed_at(run, boards[:-1], needed),
        )
        block = counters.searchsorted(near, "right") - 1
        cleared, end = self.freed(run, far)
        return Stairway(
            run, cell, near, far, boards[block], boards[block + 1], claims[block], cleared, starts[block], end
        )

    def freed(self, run: Run, far: Ints) -> tuple[Ints, Floats]:
        """For cells that end here: where the tail must get to, and when they are then released."""
        return far, self.released(run, far)
