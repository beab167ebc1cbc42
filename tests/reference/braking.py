"""Braking curves, each integrated backwards from its own target. ETCS names follow SUBSET-026 3.13."""

from bisect import bisect_left
from math import floor

import numpy as np

from tests.reference.route import under_train

# A.3.7: the upper speed of each step in km/h, and its polynomial in the brake percentage.
CONVERSION = [
    (100, (-6.30e-7, 6.10e-5, 4.72e-3, 0.0663)),
    (120, (2.73e-7, -4.54e-6, 5.14e-3, 0.1300)),
    (150, (5.58e-8, -6.76e-6, 5.81e-3, 0.0479)),
    (180, (3.00e-8, -3.85e-6, 5.52e-3, 0.0480)),
    (np.inf, (3.23e-9, 1.66e-6, 5.06e-3, 0.0559)),
]


def step(rows, at):
    """A step function from the case; a value on a boundary takes the lower step."""
    pairs = [tuple(value for _, value in row) for row in rows]
    return next((value for start, value in reversed(pairs) if start < at), pairs[0][1])


def converted(percentage, kmh):
    if kmh <= 16.85 * percentage**0.428:
        return 0.0075 * percentage + 0.076
    return np.polyval(next(row for top, row in CONVERSION if kmh <= top), percentage)


def build_up(position, length_m):
    """The emergency and service build-up times of a lambda train, and kto (A.3.8, A.3.9)."""
    own, floored = length_m / 100, max(length_m, 400) / 100
    kto = 1.16 if position == "freight_G" else 1.2
    if position == "passenger_P":
        return 2.3 + 0.17 * floored**2, 3 + 1.5 * own + 0.1 * own**2, kto
    if length_m > 900:
        return -0.4 + 1.6 * own + 0.03 * own**2, 10.5 + 0.32 * own + 0.18 * own**2, kto
    if position == "freight_P":
        return 2.3 + 0.17 * floored**2, 3 + 2.77 * own, kto
    return 12 + 0.05 * own**2, 3 + 2.77 * floored, kto


class Curve:
    """One brake on one route. `brake(kmh)` is constant between the `steps`; `gravity` is for each metre."""

    def __init__(self, route, brake, steps, gravity, top_ms):
        self.origin = route.x[0]
        self.gravity = gravity.tolist()
        edges = sorted({0, *steps, 1000})
        self.tops = [(kmh / 3.6) ** 2 for kmh in edges[1:]]
        self.rates = [float(brake(kmh - 1e-6)) for kmh in edges[1:]]
        self.top = top_ms**2

    def through(self, target, speed=0.0):
        """Position as a function of speed, on the curve that has `speed` at `target`."""
        points = self._walk(target, speed**2, 1)[::-1] + self._walk(target, speed**2, -1)[1:]
        squares, positions = np.array(points).T
        return lambda v: np.interp(np.square(v), squares, positions)

    def _walk(self, x, square, way):
        points, last = [(square, x)], len(self.gravity) - 1
        while square > 1e-9 if way > 0 else square < self.top:
            metre = floor(x - self.origin + way * 1e-7)
            band = bisect_left(self.tops, square - way * 1e-9)
            rate = self.rates[band] + self.gravity[min(max(metre, 0), last)]
            # To the end of this metre or of this speed step, whichever comes first.
            edge = self.tops[band] if way < 0 else self.tops[band - 1] if band else 0
            run = min(abs(self.origin + metre + (way > 0) - x), abs(edge - square) / (2 * rate))
            x, square = x + way * run, square - way * 2 * rate * run
            points.append((square, x))
        return points


class Simple:
    def __init__(self, case, train, route):
        self.data = data = train.braking
        gravity = 9.81 * route.permille / 1000
        self.curve = Curve(route, lambda _: data.deceleration_ms2, [], gravity, train.max_kmh / 3.6)

    def limit(self, board, v, a, curve):
        """Where a train at speed `v` and acceleration `a` meets `curve` on its way to `board`."""
        delay = self.data.permitted_delay_s + (curve == "indication") * self.data.indication_delay_s
        return self.curve.through(board)(v) - v * delay


class Etcs:
    """Without reduced adhesion, set b of Kv_int, or a choice of confidence levels."""

    def __init__(self, case, train, route):
        self.data = data = train.braking
        self.signalling, self.overlap = case.signalling, case.rules.overlap_m
        self.national = national = case.signalling.national_values
        if data.model == "lambda":
            kv = national.kv_int_passenger if data.position == "passenger_P" else national.kv_int_freight
            capped = min(data.percentage, 135)
            steps = [100, 120, 150, 180, *(16.85 * p**0.428 for p in (data.percentage, capped))]
            steps += [row.from_kmh for row in kv]
            t_be, self.t_bs, self.kto = build_up(data.position, train.length_m)
            self.t_be = national.kt_int * t_be

            def safe(kmh):
                return step(kv, kmh) * step(national.kr_int, train.length_m) * converted(data.percentage, kmh)

            def service(kmh):
                return converted(capped, kmh)
        else:
            steps = [row.from_kmh for row in (*data.emergency_ms2, *data.service_ms2, *data.kdry, *data.kwet)]
            self.t_be, self.t_bs, self.kto = data.emergency_build_up_s, data.service_build_up_s, 1

            def safe(kmh):
                wet = step(data.kwet, kmh)
                return (
                    step(data.kdry, kmh)
                    * (wet + national.m_nvavadh * (1 - wet))
                    * step(data.emergency_ms2, kmh)
                )

            def service(kmh):
                return step(data.service_ms2, kmh)

        lowest = under_train(route.permille, train.length_m, np.min)
        rotating = train.rotating_mass_percent
        gravity = (
            9.81 * lowest / (1000 + 10 * (np.where(lowest > 0, 15, 2) if rotating is None else rotating))
        )
        top = train.max_kmh / 3.6
        # The emergency curve is read at V_bec, which lies above the train's own speed.
        self.ebd = Curve(route, safe, steps, gravity, top + 15)
        self.sbd = Curve(route, service, steps, gravity, top)

    def limit(self, board, v, a, curve):
        """Where a train at speed `v` and acceleration `a` meets `curve` on its way to `board`."""
        sbi1 = self.sbd.through(board)(v) - v * self._commanded(self.t_bs)
        sbi2 = self._sbi2(self.ebd.through(board + self.overlap), v, a, 0, 1)
        indication = max(0.8 * self.t_bs, 5) + (4 if self.signalling.specification == "3.6.0" else 0)
        return np.minimum(sbi1, sbi2) - v * (4 + (curve == "indication") * indication)

    def permitted(self, target, v_target, v):
        """Where a train at the steady speed `v` meets the permitted curve of a speed reduction."""
        dv_ebi = np.interp(v_target * 3.6, (110, 210), (7.5, 15)) / 3.6
        return self._sbi2(self.ebd.through(target, v_target + dv_ebi), v, 0, v_target, self.kto) - 4 * v

    def _commanded(self, t_bs):
        return t_bs if self.data.service_brake_interface and self.national.q_nvsbtsmperm else 0

    def _sbi2(self, ebd, v, a, v_target, kto):
        t_bs2 = self._commanded(kto * self.t_bs)
        t_traction = self.data.traction_cut_off_s
        if self.data.traction_cut_off_interface:
            t_traction = max(t_traction - 2 - t_bs2, 0)
        t_berem = max(kto * self.t_be - t_traction, 0)
        delta0 = 0 if self.national.q_nvinhsmicperm else np.interp(v * 3.6, (30, 500), (2, 12)) / 3.6
        delta1 = np.maximum(a, 0) * t_traction
        delta2 = np.clip(a, 0, 0.4) * t_berem
        cut_off = np.maximum(v + delta0 + delta1, v_target)
        d_bec = np.maximum(v + delta0 + delta1 / 2, v_target) * t_traction + (cut_off + delta2 / 2) * t_berem
        return ebd(cut_off + delta2) - d_bec - v * t_bs2 - self.signalling.position_error_m


def braking_of(case, train, route):
    return (Simple if train.braking.model == "simple" else Etcs)(case, train, route)
