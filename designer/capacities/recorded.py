"""Moving-block blocking times of trains that another simulator, or the railway itself, has recorded."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np
from scipy.interpolate import CubicHermiteSpline

from designer.capacities.bottlenecks import bottleneck, ranked
from designer.capacities.recording import Recording
from designer.capacities.results import Bottleneck
from designer.capacities.stairway import Stairway
from designer.capacities.succession import Path
from designer.capacities.systems import System
from designer.capacities.unseen_stops import with_unseen_stops
from designer.case.fields import sign_of
from designer.dynamics.running import Run
from designer.dynamics.steps import FAR_M
from designer.dynamics.trajectory import Gather, Trajectory
from designer.errors import Place, refusal, unknown
from designer.limits import enforce
from designer.network.stops import Halt
from designer.units import HOUR_S, KMH, METRE, Floats, km_text, mm_from_km, mm_from_m

_AT_REST = 0.1 * KMH
_STEP_S = 0.25


@dataclass(frozen=True, eq=False)
class _Recorded(Trajectory):
    """Measured speeds and positions need not agree exactly, so each is interpolated by itself."""

    def _time(self, position: Floats, of: Gather) -> Floats:
        start, end = of(self.position), of(self.position[1:])
        share = (position - start) / np.maximum(end - start, 1e-12)
        return np.asarray(of(self.time) + share * (of(self.time[1:]) - of(self.time)))

    def _state(self, time: Floats, of: Gather) -> tuple[Floats, Floats]:
        return np.interp(time, self.time, self.position), np.interp(time, self.time, self.speed)


def recorded_path(recording: Recording, system: System, place: Place) -> Path:
    """Its stairway holds only what it both approached and cleared within the recording."""
    if (planned := system.runs.get(recording.service)) is None:
        raise refusal((*place, "service"), unknown("service", recording.service, system.runs))
    time, position, speed = with_unseen_stops(planned, *_samples(recording, planned, place))
    run = _run(planned, time - time[0], position, speed)
    stairway, length = system.stairway(run), mm_from_m(run.train.length_m)
    inside = (stairway.board >= position[0] * METRE) & (stairway.far + length <= position[-1] * METRE)
    if not inside.any():
        raise refusal(
            place, f"recording {recording.id!r} is too short for its train to clear any of its route"
        )
    columns = {f.name: getattr(stairway, f.name)[inside] for f in fields(stairway) if f.name != "run"}
    return Path(Stairway(run, **columns), float(time[0]))


def unseen_stop_notes(recordings: Sequence[Recording], paths: Sequence[Path]) -> Iterator[str]:
    for recording, path in zip(recordings, paths, strict=True):
        run = path.stairway.run
        rows = zip(recording.km, recording.speed_kmh, strict=True)
        seen = {mm_from_km(km) for km, kmh in rows if kmh * KMH < _AT_REST}
        if unseen := [str(where) for h in run.halts if (where := run.route.where(h.position)).at not in seen]:
            yield (
                f"Recording {recording.id!r} is taken to make its scheduled stop between two rows at "
                f"{', '.join(unseen)}, as its speeds and distances on both sides allow."
            )


def _samples(recording: Recording, planned: Run, place: Place) -> tuple[Floats, Floats, Floats]:
    order = np.argsort(recording.time_s, kind="stable")
    time, km, kmh = (
        np.array(column)[order] for column in (recording.time_s, recording.km, recording.speed_kmh)
    )
    direction, offset = planned.route.direction, planned.route.legs[0].offset
    position = np.round(sign_of(direction) * km * 1000 - offset / METRE, 3)
    enforce("run_hours", (time[-1] - time[0]) / HOUR_S, "the recording lasts {} hours", place)
    lasts, moved = np.diff(time), np.diff(position)
    faults = [
        (moved < 0, f"runs backwards: service {recording.service!r} runs {direction}"),
        ((lasts == 0) & (moved > 0), "is in two places at once"),
        (
            moved > (np.maximum(kmh[1:], kmh[:-1]) * KMH + 1 + lasts) * lasts + 2,
            "moves too far for its speed",
        ),
    ]
    for wrong, fault in faults:
        if wrong.any():
            i = int(wrong.argmax())
            step = f"from {km_text(km[i])} at {time[i]:g} s to {km_text(km[i + 1])} at {time[i + 1]:g} s"
            raise refusal((*place, "km", int(order[i + 1])), f"{step}, recording {recording.id!r} {fault}")
    if position[0] == position[-1]:
        raise refusal(place, f"recording {recording.id!r} never moves")
    distinct = np.append(True, lasts > 0)
    return time[distinct], position[distinct], np.where(kmh * KMH < _AT_REST, 0, kmh * KMH)[distinct]


def _run(planned: Run, time: Floats, position: Floats, speed: Floats) -> Run:
    """Every standstill counts as a stop. Beyond its ends the recording carries on at its speed there."""
    # A spline that is steeper than three times its chord would overshoot.
    chords = np.diff(position) / np.diff(time)
    slopes = np.minimum(speed, 3 * np.minimum(np.append(chords, np.inf), np.append(np.inf, chords)))
    fine = np.union1d(time, np.arange(0, time[-1], _STEP_S))
    along = np.maximum.accumulate(np.round(CubicHermiteSpline(time, position, slopes)(fine), 6))
    first, last = max(speed[0], 0.1), max(speed[-1], 0.1)
    trajectory = _Recorded(
        np.concatenate([[position[0] - FAR_M], along, [position[-1] + FAR_M]]),
        np.concatenate([[first], np.interp(fine, time, speed), [last]]),
        np.concatenate([[-FAR_M / first], fine, [time[-1] + FAR_M / last]]),
    )
    stops = np.unique(position[speed == 0])
    stops = stops[(stops >= 0) & (stops <= planned.route.end / METRE)]
    dwells = trajectory.leaves(stops) - trajectory.reaches(stops)
    halts = tuple(
        Halt(mm_from_m(at), dwell, None) for at, dwell in zip(stops.tolist(), dwells.tolist(), strict=True)
    )
    return replace(planned, trajectory=trajectory, move=replace(planned.move, halts=halts))


def recorded_bottlenecks(names: Sequence[str], paths: Sequence[Path]) -> tuple[Bottleneck, ...]:
    """The least buffer time of each pair of trains that are successive at any point."""
    train = np.concatenate([np.full(len(path.stairway.cell), i) for i, path in enumerate(paths)])
    row = np.concatenate([np.arange(len(path.stairway.cell)) for path in paths])
    cell = np.concatenate([path.stairway.cell for path in paths])
    start, end = (
        np.concatenate([getattr(p.stairway, key) + p.at_s for p in paths]) for key in ("start", "end")
    )
    order = np.lexsort((end, cell))
    first, second = (each[np.diff(cell[order]) == 0] for each in (order[:-1], order[1:]))
    buffers, pairs = start[second] - end[first], train[first] * len(paths) + train[second]
    tightest = np.lexsort((buffers, pairs))
    tightest = tightest[np.diff(pairs[tightest], prepend=-1) != 0]
    return ranked(
        bottleneck((names[i], names[j]), paths[i], paths[j], at, buffer_s)
        for i, j, at, buffer_s in zip(
            train[first[tightest]],
            train[second[tightest]],
            row[second[tightest]],
            buffers[tightest],
            strict=True,
        )
    )
