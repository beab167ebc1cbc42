"""When a train first needs authority past each point of its route."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from designer.case.operations import CurveName
from designer.dynamics.running import Run
from designer.units import HOUR_S, METRE, Floats, Ints

JUMP_S = 1.0
_SAMPLE_S = 0.25
_PEAK_SHARES, _CORNER_SHARES = np.linspace(0, 1, 200), np.linspace(0, 1, 17)[1:-1]
_TOUCH_M = 1e-7
"""Reaching a board exactly counts as needing it, whichever way the arithmetic rounds."""
_LONG_RUN, _STRAIGHT, _STRAIGHT_S = 10_000, 64, 1e-8
"""Beyond so many samples, one stands for so many that are this close to its line."""


@dataclass(frozen=True, eq=False)
class AuthorityNeed:
    """When a board is needed, by its position. It rises, and jumps where the reach fell back."""

    position: Floats
    time: Floats

    def __call__(self, board: Floats) -> Floats:
        return np.asarray(np.interp(board, self.position, self.time))

    @property
    def hours(self) -> float:
        """Of running, that its samples would cover at their usual spacing."""
        return len(self.time) * _SAMPLE_S / HOUR_S

    @cached_property
    def jumps(self) -> Floats:
        """The peaks of the reach. A board just beyond one is needed much later than a board at it."""
        return self.position[np.flatnonzero((np.diff(self.position) == 0) & (np.diff(self.time) > JUMP_S))]


def authority_need(run: Run, curve: CurveName, margin_m: float, departure_clear_m: float) -> AuthorityNeed:
    """Boards at or beyond a stop count only from the departure, so each leg between stops stands alone."""
    trajectory = run.trajectory
    stops = [halt.position / METRE for halt in run.halts]
    past_end = run.route.end / METRE + 0.5
    positions, times = [], []
    legs = list(zip([None, *stops], [*stops, past_end], strict=True))
    for begin, end in legs[run.move.starts : len(legs) - run.move.ends]:
        start = _approach_start(run, curve, margin_m) if begin is None else float(trajectory.leaves(begin))
        reach, time = _reach(run, curve, margin_m, start, float(trajectory.reaches(end)))
        if begin is not None:
            reach = np.append([begin - _TOUCH_M, begin + departure_clear_m + _TOUCH_M], reach)
            time = np.append([start, start], time)
        reach, time = _first_moments(reach, time)
        last = end - 2 * _TOUCH_M
        short = reach < last
        positions += [reach[short], np.array([last])]
        times += [time[short], np.interp([last], reach, time)]
    return AuthorityNeed(*_shortened(np.concatenate(positions), np.concatenate(times)))


def _shortened(position: Floats, time: Floats) -> tuple[Floats, Floats]:
    """Of a long run, without most of the samples that lie on a straight line, as those of cruising do."""
    if len(position) <= _LONG_RUN:
        return position, time
    kept = np.zeros(len(position), bool)
    kept[::_STRAIGHT] = kept[-1] = True
    off = np.abs(np.interp(position, position[kept], time[kept]) - time) > _STRAIGHT_S
    kept |= np.logical_or.reduceat(off, np.arange(0, len(off), _STRAIGHT)).repeat(_STRAIGHT)[: len(off)]
    return position[kept], time[kept]


def _reach(run: Run, curve: CurveName, margin_m: float, start: float, end: float) -> tuple[Floats, Floats]:
    """How far ahead the train needs authority, and when. Its peaks and corners are sampled closely."""
    time, position, speed, acceleration = run.trajectory.sampled(start, end, _SAMPLE_S)
    reach = run.brakes.reach(position + margin_m, speed, acceleration, curve)
    rise = np.diff(reach)
    # Both sides of a node are sampled at one time, and mostly have one reach.
    moves = np.flatnonzero(np.abs(rise) > 1e-6)
    tops = (rise[moves[:-1]] > 0) & (rise[moves[1:]] < 0)
    lasts = np.diff(time)[moves] > 0  # where the acceleration steps, the peak is a sample already
    tops &= lasts[:-1] & lasts[1:] & (reach[moves[1:]] > np.maximum.accumulate(reach)[moves[1:]] - 5)
    peaks = np.union1d(moves[:-1][tops], moves[1:][tops])
    corners = np.setdiff1d(_corners(time, rise), peaks)
    around = np.append(np.repeat(peaks, len(_PEAK_SHARES)), np.repeat(corners, len(_CORNER_SHARES)))
    shares = np.append(np.tile(_PEAK_SHARES, len(peaks)), np.tile(_CORNER_SHARES, len(corners)))
    since = (time[around + 1] - time[around]) * shares
    gained = acceleration[around] * since
    there = position[around] + (speed[around] + gained / 2) * since + margin_m
    close = run.brakes.reach(there, np.maximum(speed[around] + gained, 0), acceleration[around], curve)
    return np.insert(reach, around + 1, close) + _TOUCH_M, np.insert(time, around + 1, time[around] + since)


def _corners(time: Floats, rise: Floats) -> Ints:
    """The intervals where the reach changes pace, as where the curve comes on to another gradient."""
    rising = (np.diff(time) > 0) & (rise > 0)
    bent = np.abs(np.diff(rise)) > 0.2 * np.minimum(rise[1:], rise[:-1])
    first = np.flatnonzero(rising[1:] & rising[:-1] & bent)
    return np.union1d(first, first + 1)


def _approach_start(run: Run, curve: CurveName, margin_m: float) -> float:
    """A moment at which the train does not yet need the first board of the line."""
    before = float(run.trajectory.reaches(0.0)) - 2.0 ** np.arange(5, 21)
    position, speed = run.trajectory.state(before)
    clear = run.brakes.reach(position + margin_m, speed, np.zeros(1), curve) < -1
    # The reach can fall back while the train brakes, so go back to where it has always been clear.
    return float(before[min(np.flatnonzero(np.append(True, ~clear))[-1] + 1, len(before) - 1)])


def _first_moments(reach: Floats, time: Floats) -> tuple[Floats, Floats]:
    """The samples that reach further than all before, and the moments when an earlier peak is regained."""
    peak = np.maximum.accumulate(reach)
    new = np.flatnonzero(reach[1:] > peak[:-1]) + 1
    regained = np.flatnonzero(np.diff(new, prepend=0) > 1)
    i = new[regained]
    share = (peak[i - 1] - reach[i - 1]) / (reach[i] - reach[i - 1])
    crossing = time[i - 1] + share * (time[i] - time[i - 1])
    return (
        np.append(reach[0], np.insert(reach[new], regained, peak[i - 1])),
        np.append(time[0], np.insert(time[new], regained, crossing)),
    )
