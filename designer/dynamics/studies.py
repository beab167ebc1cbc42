"""The running time and braking curve studies."""

import math

import numpy as np

from designer.case import Case
from designer.case.fields import DIRECTIONS, Direction, sign_of
from designer.case.references import reference_problems
from designer.case.trains import Train
from designer.dynamics.braking import EtcsBrakes, brakes_of
from designer.dynamics.planning import Planner, physical
from designer.dynamics.profile import Terrain, terrain_of
from designer.dynamics.results import (
    CurvesResult,
    RunResult,
    ServiceRun,
    StopTime,
    SupervisionLimits,
    TrainCurves,
)
from designer.dynamics.running import Run
from designer.errors import refusal, refuse_any, unknown
from designer.network.fixed import fixed_equipment
from designer.network.network import Network
from designer.network.notes import input_notes
from designer.units import KMH, METRE, km_from_mm, km_text

_TABLE_STEP_KMH = 10


def run(case: Case) -> RunResult:
    """The running time of each service under the fixed boards, with its times at each stop."""
    refuse_any(reference_problems(case))
    network = Network(case)
    runs = Planner(network).runs(fixed_equipment(network).equipment)
    return RunResult(
        name=case.name, services=tuple(map(_service_run, runs.values())), notes=tuple(input_notes(network))
    )


def _service_run(planned: Run) -> ServiceRun:
    route, trajectory = planned.route, planned.trajectory
    ends = trajectory.state([0.0, planned.running_time_s])[1]
    on_line = trajectory.speed[(trajectory.time >= 0) & (trajectory.time <= planned.running_time_s)]
    return ServiceRun(
        id=planned.service.id,
        train=planned.train.id,
        direction=route.direction,
        distance_km=km_from_mm(route.end - route.start),
        running_time_s=round(planned.running_time_s, 3),
        top_speed_kmh=round(float(np.append(ends, on_line).max()) / KMH, 2),
        stops=tuple(
            StopTime(
                km=km_from_mm(route.sign * halt.position),
                station=halt.station,
                arrival_s=round(float(trajectory.reaches(halt.position / METRE)), 3) + 0.0,
                departure_s=round(float(trajectory.leaves(halt.position / METRE)), 3) + 0.0,
            )
            for halt in planned.halts
        ),
    )


def curves(
    case: Case,
    *,
    train: str | None = None,
    at_km: float | None = None,
    direction: Direction = "up",
    target_kmh: float | None = None,
) -> CurvesResult:
    """Supervision limits at steady speed, for one train or for all.

    The target is a board, or with `target_kmh` a speed decrease. It lies at `at_km`, or else on level track.
    """
    refuse_any(reference_problems(case))
    if direction not in DIRECTIONS:
        raise refusal(("direction",), unknown("direction", direction, DIRECTIONS))
    if train is not None and train not in (ids := [t.id for t in case.trains]):
        raise refusal(("train",), unknown("train", train, ids))
    if target_kmh is not None and not 0 <= target_kmh <= 600:
        raise refusal(("target_kmh",), f"should be from 0 to 600, not {target_kmh:g}")
    terrain, target = Terrain.level(), 0.0
    if at_km is not None:
        terrain, target = terrain_of(case.line, direction), round(sign_of(direction) * at_km * 1000, 3)
        if not terrain.start <= target <= terrain.end:
            raise refusal(("at_km",), f"{km_text(at_km)} is not on the line")
    tables = []
    for i, chosen in enumerate(case.trains):
        if train in (None, chosen.id):
            with physical(chosen, direction, ("trains", i)):
                tables.append(_train_curves(case, chosen, terrain, target, target_kmh))
    return CurvesResult(
        name=case.name, at_km=at_km, direction=direction, target_kmh=target_kmh, trains=tuple(tables)
    )


def _train_curves(
    case: Case, train: Train, terrain: Terrain, target: float, target_kmh: float | None
) -> TrainCurves:
    brakes = brakes_of(train, case, terrain)
    speeds = np.append(np.arange(_TABLE_STEP_KMH, math.ceil(train.max_kmh), _TABLE_STEP_KMH), train.max_kmh)
    speeds = speeds[speeds > (target_kmh or 0)]
    limits = brakes.limits(
        target, speeds * KMH, target_speed=None if target_kmh is None else target_kmh * KMH
    )
    gaps = (limits["permitted"] - limits["indication"]) / (speeds * KMH)
    release_kmh = None
    if isinstance(brakes, EtcsBrakes) and target_kmh is None:
        release_kmh = round(float(brakes.calculated_release_speeds(np.array([target]))[0]) / KMH, 2)
    return TrainCurves(
        calculated_release_kmh=release_kmh,
        id=train.id,
        model=train.braking.model,
        indication_gap_s=round(float(gaps[0]) if len(gaps) else brakes.indication_gap_s, 3),
        limits=tuple(
            SupervisionLimits(
                kmh=kmh, **{f"{name}_m": round(target - at[i], 2) for name, at in limits.items()}
            )
            for i, kmh in enumerate(speeds)
        ),
    )
