"""ETCS baseline 3 supervision limits. Names and clauses are those of SUBSET-026."""

from copy import copy
from dataclasses import dataclass

import numpy as np

from designer.case.operations import CurveName
from designer.case.signalling import Signalling
from designer.case.trains import GammaBraking, LambdaBraking, Train
from designer.dynamics.braking.brake_data import brake_data
from designer.dynamics.braking.deceleration import Deceleration
from designer.dynamics.braking.guidance import Guidance
from designer.dynamics.profile import Terrain
from designer.units import GRAVITY, KMH, Floats

T_WARNING = 2.0
T_DRIVER = 4.0
A_EST2_MAX = 0.4
M_ROTATING_MAX, M_ROTATING_MIN = 15.0, 2.0
V_URA = (30 * KMH, 500 * KMH), (2 * KMH, 12 * KMH)
"""Speed inaccuracy by speed, SUBSET-041 5.3.1.2."""
DV_EBI = (110 * KMH, 210 * KMH), (7.5 * KMH, 15 * KMH)
"""Ceiling margin by speed limit, 3.13.9.2."""
ODOMETER_M, ODOMETER_SHARE = 5.0, 0.05
"""The odometer's error: this length, and this share of the way from the last group. SUBSET-041 5.3.1.1."""


@dataclass(frozen=True)
class Times:
    t_traction: float
    t_berem: float
    lead_s: dict[str, float]
    """The running time from each limit to where the service brake must act (EBI, or SBD for the EoA)."""


class EtcsBrakes:
    def __init__(
        self,
        train: Train,
        braking: LambdaBraking | GammaBraking,
        signalling: Signalling,
        overlap_m: float,
        terrain: Terrain,
    ) -> None:
        self._braking, self._signalling = braking, signalling
        self._data = brake_data(train, braking, signalling)
        self.overlap_m, self.position_error_m = overlap_m, signalling.position_error_m
        self.speed_error = 0.0 if signalling.national_values.q_nvinhsmicperm else 1.0
        self._others = {overlap_m: self}
        self.top_speed = train.max_kmh * KMH

        # 3.13.4
        self.permille = lowest = terrain.gradient.lowest_behind(train.length_m)
        unknown = np.where(lowest.values > 0, M_ROTATING_MAX, M_ROTATING_MIN)
        rotating = unknown if train.rotating_mass_percent is None else train.rotating_mass_percent
        a_gradient = lowest.having(GRAVITY * lowest.values / (1000 + 10 * rotating))
        self.ebd = Deceleration(self._data.a_brake_safe, a_gradient, terrain)
        self.sbd = Deceleration(self._data.a_brake_service, a_gradient, terrain)
        guided = signalling.national_values.q_nvguiperm
        self.gui = Guidance(braking, a_gradient, lowest, terrain) if guided else None

        self.to_stop, self._to_speed = self._times(1.0), self._times(self._data.kto)
        self.indication_gap_s = self.to_stop.lead_s["indication"] - self.to_stop.lead_s["permitted"]

    def with_overlap(self, overlap_m: float) -> "EtcsBrakes":
        """For a board whose overlap is not the rule's, or a buffer stop."""
        if overlap_m not in self._others:
            self._others[overlap_m] = copy(self)
            self._others[overlap_m].overlap_m = overlap_m
        return self._others[overlap_m]

    def reach(self, position: Floats, speed: Floats, acceleration: Floats, curve: CurveName) -> Floats:
        """The position of the board whose curve the train is just touching.

        Braking curves do not cross, so following them forward from the train finds the one end of authority
        and the one supervised location whose limit passes through it.
        """
        acting = position + speed * self.to_stop.lead_s[curve]
        v_bec, d_bec = self._compensation(speed, acceleration, 0.0, self.to_stop)
        svl = self.ebd.end_of(acting + self.position_error_m + d_bec, v_bec)
        board = np.maximum(self.sbd.end_of(acting, speed), svl - self.overlap_m)
        if self.gui is None:
            return board
        guided = acting - speed * self.to_stop.lead_s["permitted"]
        svl = self.gui.end_of(guided + self.position_error_m, speed)
        return np.maximum(board, np.maximum(self.gui.end_of(guided, speed), svl - self.overlap_m))

    def limits(
        self, target: float, speed: Floats, acceleration: float = 0, target_speed: float | None = None
    ) -> dict[str, Floats]:
        """Where the estimated front meets each limit of a board, or of a decrease to `target_speed`."""
        if target_speed is None:
            foot, foot_speed = target + self.overlap_m, 0.0
        else:
            foot, foot_speed = target, target_speed + float(np.interp(target_speed, *DV_EBI))
        times = self._to_speed if target_speed else self.to_stop
        v_bec, d_bec = self._compensation(speed, np.asarray(acceleration), target_speed or 0.0, times)
        limits = {
            "ebd": self.ebd.start_of(foot, foot_speed, speed) - self.position_error_m,
            "ebi": self.ebd.start_of(foot, foot_speed, v_bec) - d_bec - self.position_error_m,
        }
        acting = limits["ebi"]
        if target_speed is None:
            limits["sbd"] = self.sbd.start_of(target, 0.0, speed)
            acting = np.minimum(acting, limits["sbd"])
        limits |= {name: acting - speed * time for name, time in times.lead_s.items()}
        if self.gui is None:
            return limits
        if target_speed is None:
            guidance = self.gui.start_of(foot, 0.0, speed) - self.position_error_m
            guidance = np.minimum(guidance, self.gui.start_of(target, 0.0, speed))
        else:
            # 3.13.9.3.5.10: it comes down to the target speed where the permitted curve does.
            steady = np.array(target_speed)
            v_bec, d_bec = self._compensation(steady, np.zeros(()), target_speed, times)
            ends = self.ebd.start_of(foot, foot_speed, v_bec) - d_bec - steady * times.lead_s["permitted"]
            guidance = self.gui.start_of(ends, target_speed, speed) - self.position_error_m
        # 3.13.9.3.5.4: it can only move the permitted curve earlier, and the indication moves with that.
        earlier = np.maximum(limits["permitted"] - guidance, 0)
        return limits | {name: limits[name] - earlier for name in ("permitted", "indication")}

    def release_speeds(self, boards: Floats, overlaps_m: Floats | None = None) -> Floats:
        """The speed under which no curve holds the train back from each board."""
        if self._signalling.release_speed == "calculated":
            return self.calculated_release_speeds(boards, overlaps_m)
        return np.full(len(boards), self._signalling.national_values.v_nvrel_kmh * KMH)

    def calculated_release_speeds(self, boards: Floats, overlaps_m: Floats | None = None) -> Floats:
        """3.13.9.4.8.2: the highest from which a train that overruns the board stops within the overlap."""
        signalling, times = self._signalling, self.to_stop
        odometer = ODOMETER_M + ODOMETER_SHARE * signalling.last_balise_group_m
        trip = boards + 2 * (signalling.national_values.q_nvlocacc_m + odometer)
        svl = boards + (self.overlap_m if overlaps_m is None else overlaps_m)
        low, step = np.zeros(len(boards)), self.top_speed
        while (step := step / 2) > 1e-5:
            v_bec, d_bec = self._compensation(low + step, np.zeros(()), 0.0, times)
            low += step * (self.ebd.end_of(trip + d_bec, v_bec) <= svl)
        return low

    def _times(self, kto: float) -> Times:
        """3.13.9.3"""
        braking, t_be, t_bs = self._braking, kto * self._data.t_be, kto * self._data.t_bs
        commanded = braking.service_brake_interface and self._signalling.national_values.q_nvsbtsmperm
        t_bs2 = t_bs if commanded else 0.0
        t_traction = braking.traction_cut_off_s
        if braking.traction_cut_off_interface:
            t_traction = max(t_traction - T_WARNING - t_bs2, 0.0)
        t_indication = max(0.8 * t_bs, 5.0) + (T_DRIVER if self._signalling.specification == "3.6.0" else 0.0)
        before = {
            "sbi": t_bs2,
            "warning": t_bs2 + T_WARNING,
            "permitted": t_bs2 + T_DRIVER,
            "indication": t_bs2 + T_DRIVER + t_indication,
        }
        return Times(t_traction, max(t_be - t_traction, 0.0), before)

    def _compensation(
        self, speed: Floats, a_est: Floats, v_target: float, times: Times
    ) -> tuple[Floats, Floats]:
        """V_bec and D_bec, 3.13.9.3.2.10."""
        measured = speed + self.speed_error * np.interp(speed, *V_URA)
        v_delta1 = np.maximum(a_est, 0) * times.t_traction
        v_delta2 = np.minimum(np.maximum(a_est, 0), A_EST2_MAX) * times.t_berem
        cut_off = np.maximum(measured + v_delta1, v_target)
        pulling = np.maximum(measured + v_delta1 / 2, v_target) * times.t_traction
        return cut_off + v_delta2, pulling + (cut_off + v_delta2 / 2) * times.t_berem
