"""Speed and gradient along the line."""

from collections.abc import Iterable

import numpy as np

from designer.case.fields import DIRECTIONS, Direction
from designer.case.references import chainage_extents
from designer.dynamics.profile import speed_limits, terrain_of, whole_chainage
from designer.dynamics.running import Run
from designer.dynamics.steps import Steps
from designer.dynamics.trajectory import Trajectory
from designer.network.network import Network
from designer.reports.plotting import COLOURS, GREEN, INK, Figure, figure, line, numbers, tint
from designer.units import KMH, METRE

_POINTS = 1500


def _stepped(steps: Steps, start: float, end: float) -> tuple[list[float], list[float]]:
    edges = np.concatenate([[start], steps.edges[(steps.edges > start) & (steps.edges < end)], [end]])
    return np.repeat(edges, 2)[1:-1].tolist(), np.repeat(steps(edges[1:]), 2).tolist()


def speed_profiles(network: Network, runs: Iterable[Run]) -> dict[Direction, Figure]:
    alike: dict[Trajectory, list[Run]] = {}
    for run in runs:
        alike.setdefault(run.trajectory, []).append(run)
    groups = {
        way: [group for group in alike.values() if group[0].route.direction == way] for way in DIRECTIONS
    }
    return {way: _speed_profile(network, group) for way, group in groups.items() if group}


def _speed_profile(network: Network, groups: list[list[Run]]) -> Figure:
    traces, units, limits = [], ("km", "km/h"), {}
    for i, (run, *others) in enumerate(groups):
        route, plan, end = run.route, run.trajectory, run.running_time_s
        stops = plan.time[(plan.speed == 0) & (plan.time >= 0) & (plan.time <= end)]
        position, speed = plan.state(np.union1d(np.linspace(0, end, _POINTS), stops))
        name = ", ".join(each.service.id for each in (run, *others[:1])) + (", ..." if others[1:] else "")
        dash = ["solid", "dash", "dashdot"][i // len(COLOURS) % 3]
        x, y = numbers(route.kms(position * METRE)), numbers(speed / KMH, 1)
        traces.append(line(name, x, y, COLOURS[i % len(COLOURS)], units, dash=dash))
        for each in (run, *others):
            first = each.route.legs[0].spot(0)
            main = network.route_of(list(network.topology.straight_on(first)))
            x, y = _stepped(speed_limits(network, main), 0, main.end / METRE)
            kms = numbers(main.kms(np.array(x) * METRE))
            limits[tuple(kms), tuple(y)] = kms, numbers(np.array(y) / KMH, 1)
    for i, (x, y) in enumerate(limits.values()):
        traces.append(line("speed limit", x, y, INK, units, dash="dot", width=1) | {"showlegend": not i})
    return figure(traces, "km", "km/h", 300 + 8 * min(len(traces), 20), yaxis={"rangemode": "tozero"})


def gradient_profile(network: Network) -> Figure:
    whole = whole_chainage(None, chainage_extents(network.tracks.values())[None], "up")
    terrain = terrain_of([whole], network.gradients, network.curves)
    x, y = _stepped(terrain.gradient, terrain.start, terrain.end)
    trace = line("gradient going up", numbers(np.array(x) / 1000), y, GREEN, ("km", "per mille"))
    return figure(
        [trace | {"fill": "tozeroy", "fillcolor": tint(GREEN, 0.2)}], "km", "per mille, going up", 200
    )
