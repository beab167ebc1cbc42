"""The running time and braking curve studies."""

import math
from collections.abc import Sequence

import numpy as np

from designer.case import Case
from designer.case.fields import DIRECTIONS, Direction, sign_of
from designer.case.references import chainage_extents, reference_problems
from designer.case.trains import Train
from designer.dynamics.braking import EtcsBrakes, brakes_of
from designer.dynamics.planning import Planner, physical
from designer.dynamics.profile import Terrain, terrain_of, whole_chainage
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
from designer.network.itinerary import reversed_path
from designer.network.network import Network
from designer.network.notes import input_notes
from designer.network.roads import Piece, Where
from designer.network.route import Route
from designer.network.spans import Spans
from designer.network.topology import Topology
from designer.units import KMH, METRE, km_from_mm, km_text, mm_from_km, mm_from_m

_TABLE_STEP_KMH = 10


def run(case: Case) -> RunResult:
    """The running time of each service under the fixed boards, with its times at each stop."""
    refuse_any(reference_problems(case))
    network = Network(case)
    runs = Planner(network).runs(fixed_equipment(network).equipment)
    return RunResult(
        name=case.name, services=tuple(map(_service_run, runs.values())), notes=tuple(input_notes(network))
    )


def _service_run(runs: tuple[Run, ...]) -> ServiceRun:
    speeds, stops, distance = [], [], 0
    for run in runs:
        move, trajectory = run.move, run.trajectory
        times = np.array([trajectory.leaves(max(move.front, 0) / METRE), run.running_time_s])
        on_line = trajectory.speed[(trajectory.time >= times[0]) & (trajectory.time <= times[1])]
        speeds += [*trajectory.state(times)[1], *on_line]
        distance += min(move.route.end, move.last) - max(move.front, 0)
        stops += [
            StopTime(
                km=move.route.where(halt.position).km,
                track=move.route.where(halt.position).track,
                station=halt.station,
                arrival_s=round(float(trajectory.reaches(halt.position / METRE)), 3) + 0.0,
                departure_s=round(float(trajectory.leaves(halt.position / METRE)), 3) + 0.0,
            )
            for halt in move.halts[run is not runs[0] :]
        ]
    return ServiceRun(
        id=runs[0].service.id,
        train=runs[0].train.id,
        direction=runs[0].service.direction,
        distance_km=km_from_mm(distance),
        running_time_s=round(runs[-1].running_time_s, 3),
        top_speed_kmh=round(float(max(speeds)) / KMH, 2),
        stops=tuple(stops),
    )


def curves(
    case: Case,
    *,
    train: str | None = None,
    at_km: float | None = None,
    direction: Direction = "up",
    target_kmh: float | None = None,
    track: str | None = None,
) -> CurvesResult:
    """Supervision limits at steady speed, for one train or for all.

    The target is a board, or with `target_kmh` a speed decrease. It lies at `at_km`, or else on level track.
    `track` is the one that `at_km` means, where the default chainage does not say enough.
    """
    refuse_any(reference_problems(case))
    if direction not in DIRECTIONS:
        raise refusal(("direction",), unknown("direction", direction, DIRECTIONS))
    if train is not None and train not in (ids := [t.id for t in case.trains]):
        raise refusal(("train",), unknown("train", train, ids))
    if target_kmh is not None and not 0 <= target_kmh <= 600:
        raise refusal(("target_kmh",), f"should be from 0 to 600, not {target_kmh:g}")
    terrain, target = Terrain.level(), 0.0
    pieces: Sequence[Piece] = [whole_chainage(None, (0, 0), direction)]
    if at_km is not None:
        pieces, position = _track_at(case, track, at_km, direction)
        terrain, target = (
            terrain_of(pieces, Spans(case.line.gradients), Spans(case.line.curves)),
            position / METRE,
        )

    def locate(position: int) -> Where:
        return next((piece for piece in pieces if position <= piece.end), pieces[-1]).where(position)

    tables = []
    for i, chosen in enumerate(case.trains):
        if train in (None, chosen.id):
            with physical(chosen, locate, ("trains", i)):
                tables.append(_train_curves(case, chosen, terrain, target, target_kmh))
    return CurvesResult(
        name=case.name, at_km=at_km, direction=direction, target_kmh=target_kmh, trains=tuple(tables)
    )


def _track_at(case: Case, track: str | None, km: float, direction: Direction) -> tuple[Sequence[Piece], int]:
    """The track straight through a place, and the position of the place on it."""
    tracks = case.line.all_tracks()
    extents = chainage_extents(tracks.values())
    if track is None and (None not in extents or any(row.track for row in case.line.gradients)):
        raise refusal(
            ("track",), "the tracks of this case differ in gradient or chainage, so at_km needs one"
        )
    if track is not None and track not in tracks:
        raise refusal(("track",), unknown("track", track, tracks))
    start, end = extents[None] if track is None else (tracks[track].start, tracks[track].end)
    if not km_from_mm(start) <= km <= km_from_mm(end):
        raise refusal(("at_km",), f"{km_text(km)} is not on the line")
    at = mm_from_km(km)
    if track is None:
        return [whole_chainage(None, (start, end), direction)], sign_of(direction) * at
    topology = Topology(case.line, mm_from_m(case.rules.fouling_m))
    spot = topology.spot(track, at, direction)
    behind = reversed_path(list(topology.straight_on(spot.turned_round())))
    hops = [*behind, *topology.straight_on(spot)]
    return Route.of(hops, topology).pieces, sum(hop.end - hop.start.position for hop in behind)


def _train_curves(
    case: Case, train: Train, terrain: Terrain, target: float, target_kmh: float | None
) -> TrainCurves:
    brakes = brakes_of(train, case.signalling, case.rules.overlap_m, terrain)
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
