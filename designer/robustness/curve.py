"""The timetables of the capacity-reliability curve."""

import numpy as np

from designer.blocking.railway import Railway
from designer.capacities.compression import compress
from designer.capacities.succession import Path, Pattern
from designer.case import Case
from designer.case.operations import Departure, Service, Timetable
from designer.case.systems import SystemName
from designer.errors import refusal
from designer.network.equipment import Equipment
from designer.robustness.signalled import Signalled


def spread_out(
    railway: Railway, equipment: Equipment, system: SystemName, buffer_s: float, supplement: float
) -> Case:
    """The densest timetable with this buffer between all trains and this supplement on every service.

    The order of trains is the given timetable's. Each departure becomes a service, with its own waits.
    """
    case = railway.case
    if (timetable := case.timetable) is None:
        raise refusal(("timetable",), "the curve needs a timetable")
    services = tuple(
        service.model_copy(update={"supplement_percent": supplement}) for service in case.services
    )
    slowed = Railway(case.model_copy(update={"services": services, "scenarios": ()}))
    given, wanted = (Signalled(system, each, equipment) for each in (railway, slowed))
    stairways = [
        [line.stairway(line.system.runs[d.service]) for d in timetable.departures] for line in (given, wanted)
    ]
    times = [departure.at_s for departure in timetable.departures]
    pattern = Pattern(list(map(Path, stairways[0], times)), timetable.period_s, railway.network)
    compressed = compress(pattern.with_stairways(stairways[1]), buffer_s)

    own: dict[Service, Service] = {}
    departures = []
    for stairway, waits, shifts in zip(stairways[1], compressed.waits, compressed.shifts, strict=True):
        service, longer = stairway.run.service, dict(zip(waits, np.diff(shifts).tolist(), strict=True))
        stops = []
        for stop in service.stops:
            front = next(halt.position for halt in stairway.run.halts if halt.stop == stop)
            least = stop.dwell_s if stop.min_dwell_s is None else stop.min_dwell_s
            dwell_s = max(round(stop.dwell_s + longer.get(front, 0), 4), least)
            stops.append(stop.model_copy(update={"dwell_s": dwell_s, "min_dwell_s": least}))
        timed = service.model_copy(update={"stops": tuple(stops)})
        own.setdefault(timed, timed.model_copy(update={"id": f"{service.id}\0{len(own)}"}))
        departures.append(Departure.model_construct(service=own[timed].id, at_s=float(shifts[0])))
    # A service's disturbances follow it into each of its copies.
    rows = [row for row in case.disturbances if row.service is None]
    rows += [
        row.model_copy(update={"service": copy.id})
        for original, copy in own.items()
        for row in case.disturbances
        if row.service == original.id
    ]
    dense = Timetable.model_construct(period_s=compressed.cycle_s, departures=tuple(departures))
    changes = {
        "services": tuple(own.values()),
        "scenarios": (),
        "timetable": dense,
        "disturbances": tuple(rows),
    }
    return case.model_copy(update=changes)
