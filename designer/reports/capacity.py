"""The compressed timetable as blocking-time stairs."""

from collections.abc import Sequence
from typing import Any

from designer.blocking.railway import Railway
from designer.capacities.options import CapacityOptions
from designer.capacities.results import CapacityResult, Variant
from designer.capacities.study import assessed
from designer.capacities.systems import SYSTEM_NAMES
from designer.case.layout import NamedLayout
from designer.errors import InputError
from designer.network.layouts import workable
from designer.reports.plotting import (
    COLOURS,
    INK,
    Figure,
    Trace,
    boxes,
    figure,
    literal,
    numbers,
    points,
)

_MOST_TRAINS = 40


def capacity_section(railway: Railway, layouts: Sequence[NamedLayout]) -> dict[str, Any] | None:
    """Every system on every layout. The first layout is drawn under each system, the others under Level 2."""
    if railway.case.timetable is None:
        return None
    variants: list[tuple[str, str, Variant | None, str]] = []
    figures, first = [], None
    for named in layouts:
        equipment = workable(named.layout, railway.network, railway.fixed)
        for system in SYSTEM_NAMES:
            drawn = named is layouts[0] or system == "etcs_l2"
            try:
                result = assessed(railway, equipment, system, CapacityOptions(stairs=drawn))
            except InputError as error:  # under one system the timetable may be impossible
                variants.append((named.name, system, None, error.problems[0].cause))
                continue
            first = first or result
            variants.append((named.name, system, result.variant(), ""))
            figures += [(named.name, result, _stairs(result))] if drawn else []
    return {"variants": variants, "figures": figures, "first": first}


def _stairs(result: CapacityResult) -> Figure:
    trains = sorted(result.trains, key=lambda train: train.at_s)[:_MOST_TRAINS]
    services = list(dict.fromkeys(train.service for train in result.trains))
    traces: list[Trace] = []
    for train in trains:
        colour = COLOURS[services.index(train.service) % len(COLOURS)]
        # One outline a train: along the starts of its blocking times, and back along their ends.
        kms = [km for pair in zip(train.from_km, train.to_km, strict=True) for km in pair]
        starts, ends = (
            numbers([t / 60 for t in times for _ in range(2)], 2) for times in (train.start_s, train.end_s)
        )
        outline = {"x": [*kms, *kms[::-1], kms[0]], "y": [*starts, *ends[::-1], starts[0]]}
        listed = {
            "legendgroup": train.service,
            "showlegend": all(t["name"] != literal(train.service) for t in traces),
        }
        traces.append(boxes(train.service, [], colour, 0.35) | outline | listed)
    entries = ((t.from_km[0], t.at_s / 60, f"{literal(t.service)} enters at {t.at_s:.0f} s") for t in trains)
    traces.append(points("entry", entries, color=INK, size=5) | {"showlegend": False})
    cycle = (result.min_cycle_s or 0) / 60
    mark = {
        "type": "line",
        "xref": "paper",
        "x0": 0,
        "x1": 1,
        "y0": cycle,
        "y1": cycle,
        "line": {"dash": "dot", "width": 1},
    }
    shapes = (
        [mark | {"label": {"text": "least cycle", "textposition": "start"}}]
        if len(trains) == len(result.trains)
        else []
    )
    return figure(traces, "km", "time, min", 440, yaxis={"autorange": "reversed"}, shapes=shapes)
