"""Where capacity is tightest: buffer times between successive trains, and the load of each section."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from designer.blocking.headway import seconds
from designer.capacities.headways import where
from designer.capacities.results import Bottleneck, SectionLoad
from designer.capacities.stairway import Stairway
from designer.capacities.succession import Path, Pattern
from designer.network.equipment import Equipment
from designer.network.network import Network
from designer.network.sections import Sections


def bottleneck(names: Sequence[str], leader: Path, follower: Path, row: int, buffer_s: float) -> Bottleneck:
    block = where(follower.stairway, row)
    return Bottleneck(
        leader=names[0],
        follower=names[1],
        leader_at_s=seconds(leader.at_s),
        follower_at_s=seconds(follower.at_s),
        buffer_s=seconds(buffer_s),
        km=block.from_km,
        block=block,
    )


def ranked(bottlenecks: Iterable[Bottleneck]) -> tuple[Bottleneck, ...]:
    return tuple(sorted(bottlenecks, key=lambda each: (each.buffer_s, each.leader_at_s, each.follower_at_s)))


def timetable_bottlenecks(pattern: Pattern) -> tuple[Bottleneck, ...]:
    """The least buffer time of each pair of trains that are successive anywhere, or across periods."""
    least: dict[tuple[int, int, int], tuple[float, int]] = {}
    for succession in pattern.successions:
        separation = pattern.between(succession)
        if len(separation.needs):
            worst = int(separation.needs.argmax())
            found = (
                pattern.lag_s(succession) - float(separation.needs[worst]),
                int(separation.follower_rows[worst]),
            )
            least[succession[:3]] = min(least.get(succession[:3], found), found)
    rows = []
    for (i, j, periods), (buffer_s, row) in least.items():
        leader, (stairway, at_s) = pattern.paths[i], pattern.paths[j]
        names = leader.stairway.run.service.id, stairway.run.service.id
        rows.append(
            bottleneck(names, leader, Path(stairway, at_s + periods * pattern.period_s), row, buffer_s)
        )
    return ranked(rows)


def section_loads(
    stairways: Iterable[Stairway], network: Network, equipment: Equipment
) -> tuple[SectionLoad, ...]:
    trains = Counter(stairways)
    low = min(int(stairway.cell.min()) for stairway in trains)
    blocked = np.zeros(max(int(stairway.cell.max()) for stairway in trains) - low + 1)
    for stairway, count in trains.items():
        blocked[stairway.cell - low] += count * (stairway.end - stairway.start)
    sections, loads = Sections(network, equipment), dict[object, SectionLoad]()
    for stairway in trains:
        route, middles = stairway.run.route, (stairway.near + stairway.far) // 2
        order = np.argsort(middles, kind="stable")
        for section, near, far, *_ in sections.along(route):
            inside = order[slice(*middles[order].searchsorted([near + 1, far]))]
            if len(inside) and section not in loads and near < route.end:
                start, end = sorted(route.where(min(at, route.end)).km for at in (near, far))
                busiest = seconds(blocked[stairway.cell[inside] - low].max())
                loads[section] = SectionLoad(track=section[0], from_km=start, to_km=end, blocked_s=busiest)
    return tuple(sorted(loads.values(), key=lambda load: (-load.blocked_s, load.from_km, load.track)))
