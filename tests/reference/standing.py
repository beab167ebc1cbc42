"""Whether a train may be held at a board, judged metre by metre under the train."""

import numpy as np

from tests.reference.route import Route
from tests.reference.running import traction


class Standing:
    def __init__(self, case):
        self.case, trains = case, {train.id: train for train in case.trains}
        self.services = [(Route(case, service), trains[service.train]) for service in case.services]

    def faults(self, board):
        track, direction, at = board
        found = set()
        for route, train in self.services:
            if route.direction == direction and route.passes(track, at):
                front = route.index(route.sign * at / 1000)
                under = slice(front - round(train.length_m), front)
                level, share = traction(train)
                if level[0] - share * 9.81e-3 * np.mean(route.permille[under]) < 1e-3:
                    found.add("restart")
                for metre in route.sign * 1000 * route.middle[under]:
                    for zone in self.case.rules.no_stop_zones:
                        if zone.start < metre < zone.end and (
                            not zone.track or route.passes(zone.track, metre)
                        ):
                            found.add("no_stop_zone")
        return found
