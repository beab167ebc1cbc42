"""One service's run, metre by metre.

Stops, limits and train lengths must lie on whole metres, and stops at least two apart. Curves are left out.
"""

from math import sqrt

import numpy as np

from tests.reference.braking import braking_of
from tests.reference.route import Route, under_train
from tests.reference.rules import fixed_equipment


def traction(train):
    """Acceleration on level track for each 0.01 m/s, and the share of gravity that the train feels."""
    kmh = np.arange(0, train.max_kmh / 3.6 + 1, 0.01) * 3.6
    if isinstance(train.acceleration_ms2, float):
        return np.full(len(kmh), train.acceleration_ms2), 1
    if train.acceleration_ms2:
        return np.interp(kmh, *zip(*((row.kmh, row.ms2) for row in train.acceleration_ms2), strict=True)), 1
    effort = np.interp(kmh, *zip(*((row.kmh, 1000 * row.kn) for row in train.tractive_effort), strict=True))
    drag = train.resistance.a_n + train.resistance.b_n_per_kmh * kmh + train.resistance.c_n_per_kmh2 * kmh**2
    inertia = 1 + train.rotating_mass_percent / 100
    return (effort - drag) / (1000 * train.mass_t * inertia), 1 / inertia


def ceiling(case, train, route, braking, stops, boards):
    """The highest speed allowed at each grid point, before planned braking."""
    top = train.max_kmh / 3.6
    limit = np.minimum(under_train(route.limit, train.length_m, np.min), top)
    allowed = np.minimum(np.append(limit, np.inf), np.append(np.inf, limit))

    def keep_under(positions, speeds, until):
        before = route.x <= until
        allowed[before] = np.minimum(allowed, np.interp(route.x, positions[::-1], speeds[::-1]))[before]

    if train.braking.model != "simple":
        for i in np.flatnonzero(limit[1:] < limit[:-1]) + 1:
            speeds = np.linspace(limit[i], top, 2000)
            keep_under(braking.permitted(route.x[i], limit[i], speeds), speeds, route.x[i])
        boards = route.boards(boards)
        speeds = np.linspace(min(case.signalling.national_values.v_nvrel_kmh / 3.6, top), top, 2000)
        for stop in stops:
            if ahead := [board for board in boards if board >= stop]:
                keep_under(braking.limit(ahead[0], speeds, 0, "permitted"), speeds, stop)
    for stop in stops:
        allowed[route.index(stop)] = 0
    return allowed


def fastest(train, route, allowed):
    """The speed at each grid point."""
    squares = (allowed**2).tolist()
    for i in reversed(range(len(squares) - 1)):
        squares[i] = min(squares[i], squares[i + 1] + 2 * train.service_braking_ms2)

    level, share = traction(train)
    # Half of the first and of the last metre are under the train while the front runs one metre.
    covered = under_train(route.permille, train.length_m, np.sum)
    tail = np.append(np.full(round(train.length_m), route.permille[0]), route.permille)[: len(covered)]
    gravity = share * 9.81e-3 * (covered - (route.permille + tail) / 2) / train.length_m
    squares[0] = min(squares[0], (0.01 * np.flatnonzero(level >= gravity[0])[-1]) ** 2)
    level = level.tolist()
    for i, slope in enumerate(gravity.tolist()):
        halfway = squares[i] + level[round(100 * sqrt(squares[i]))] - slope
        squares[i + 1] = min(squares[i + 1], squares[i] + 2 * (level[round(100 * sqrt(halfway))] - slope))
    return np.sqrt(squares)


class Run:
    def __init__(self, case, service, boards=None):
        """Under the given boards, or else the fixed ones."""
        self.case, boards = case, boards or fixed_equipment(case)[0]
        self.train = train = next(train for train in case.trains if train.id == service.train)
        self.route = route = Route(case, service)
        self.braking = braking_of(case, train, route)
        stations = {station.id: station.km for station in case.line.stations}
        self.stops = {
            route.along(stations.get(stop.station, stop.km)): stop.dwell_s for stop in service.stops
        }
        speed = fastest(train, route, ceiling(case, train, route, self.braking, self.stops, boards))
        self.flat_out = speed
        self.v = speed / (1 + service.supplement_percent / 100)
        self.a = np.diff(self.v**2) / 2
        self.moving = np.append(0, np.cumsum(2 / (self.v[:-1] + self.v[1:])))
        self._needs = {}

    def arrives(self, position):
        i = int(position - self.route.x[0])
        part = position - self.route.x[i]
        within = part and 2 * part / (self.v[i] + sqrt(max(self.v[i] ** 2 + 2 * self.a[i] * part, 0)))
        return self.moving[i] + within + sum(dwell for stop, dwell in self.stops.items() if stop < position)

    def leaves(self, position):
        return self.arrives(position) + self.stops.get(position, 0)

    @property
    def running_time(self):
        return self.arrives(self.route.end) - self.leaves(self.route.start)

    def is_slowed_by(self, board, clearance_m=0.0):
        """Whether an ETCS train, on the way to a stop, comes this near the curve of a board beyond it."""
        stop = max((stop for stop in self.stops if stop <= board), default=None)
        if stop is None or self.train.braking.model == "simple":
            return False
        release, end = self.case.signalling.national_values.v_nvrel_kmh / 3.6, self.route.index(stop)
        x, squares = self.route.x[:end], self.flat_out[: end + 1] ** 2
        pull = np.diff(squares) / 2
        for share in np.linspace(0, 1, 11):
            v = np.sqrt(np.maximum(squares[:-1] + 2 * pull * share, 0))
            past = x + share - self.braking.limit(board - clearance_m, v, pull, "permitted")
            if (past[v > release + 1e-6] > 0).any():
                return True
        return False

    def needs(self, board, curve, margin_m):
        """When the train first needs authority past `board`."""
        x = self.route.x
        stop = max((stop for stop in self.stops if stop <= board), default=None)
        if stop is not None and board - stop <= self.case.signalling.departure_clear_m:
            return self.leaves(stop)
        if (board, curve) not in self._needs:
            # Both ends of each metre, because the acceleration can jump from one metre to the next.
            metres = np.arange(0 if stop is None else self.route.index(stop), self.route.index(board) + 1)
            ends = np.stack([metres, metres + 1], axis=1).ravel()
            limit = self.braking.limit(board, self.v[ends], np.repeat(self.a[metres], 2), curve)
            self._needs[board, curve] = x[ends], limit - x[ends]
        positions, spare = self._needs[board, curve]
        i = np.flatnonzero(spare <= margin_m)[0]
        if i == 0:
            assert stop is not None, "the grid starts too near the line"
            return self.leaves(stop)
        share = (spare[i - 1] - margin_m) / (spare[i - 1] - spare[i])
        before, after = self.leaves(positions[i - 1]), self.arrives(positions[i])
        return before + share * (after - before)
