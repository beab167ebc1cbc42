"""Blocking times over explicit detection sections, and the headways that follow from them."""

from itertools import groupby, pairwise
from typing import NamedTuple

from tests.reference.rules import all_counters, turnouts
from tests.reference.running import Run


class Section(NamedTuple):
    """A detection section as one route crosses it. Both legs of a turnout have the same name."""

    name: tuple
    entry: float
    exit: float


def sections(case, route, counters):
    passed = sorted((at, track) for track, at in counters if route.passes(track, at))
    found = []
    for (low, low_track), (high, high_track) in pairwise(passed):
        name = ("plain", low_track, high_track, low, high)
        for main, _, toe, fouling in turnouts(case):
            if main == route.main.id and min(toe, fouling) <= low and high <= max(toe, fouling):
                name = ("turnout", main, toe, fouling)
        found.append(Section(name, *sorted((route.sign * low / 1000, route.sign * high / 1000))))
    return found[:: route.sign]


class Reference:
    """The runs of a parsed case, and its headways on any set of boards."""

    def __init__(self, case, boards=None):
        """The trains run under the given boards, or else the fixed ones."""
        self.case = case
        self.runs = {service.id: Run(case, service, boards) for service in case.services}

    def slows_a_train(self, board, clearance_m=0.0):
        track, direction, at = board
        return any(
            run.is_slowed_by(run.route.sign * at / 1000, clearance_m)
            for run in self.runs.values()
            if run.route.direction == direction and run.route.passes(track, at)
        )

    def headway(self, scenario, boards, extra_margin_m=0):
        return max(self.block_headways(scenario, boards, extra_margin_m).values())

    def block_headways(self, scenario, boards, extra_margin_m=0):
        """What each covered block needs, by the position of its first board."""
        case, signalling = self.case, self.case.signalling
        leader, follower = self.runs[scenario.leader], self.runs[scenario.follower]
        route, counters = follower.route, all_counters(case, boards)
        ahead = {section.name: section for section in sections(case, leader.route, counters)}
        own = sections(case, route, counters)
        at = route.start if scenario.at_km is None else route.along(scenario.at_km)
        stretches = [list(row) for shared, row in groupby(own, lambda s: s.name in ahead) if shared]
        stretch = min(stretches, key=lambda row: max(row[0].entry - at, at - row[-1].exit))

        def passes(run):
            return run.arrives(at) if scenario.case.endswith("_end") else run.leaves(at)

        measured = passes(follower)
        if scenario.measure == "departure":
            measured = follower.leaves(max(stop for stop in follower.stops if stop <= at))
        window = [-1e6 if scenario.from_km is None else scenario.from_km]
        window += [1e6 if scenario.to_km is None else scenario.to_km]
        low, high = sorted(route.along(km) for km in window)

        found = {}
        for board, following in pairwise(route.boards(boards)):
            start, end = (round(x + case.rules.overlap_m, 3) for x in (board, following))
            block = [section for section in own if start <= section.entry < end]
            shared = [ahead[section.name] for section in block if section in stretch]
            if shared and start < high and low < end:
                points = any(section.name[0] == "turnout" for section in block)
                setting = signalling.route_setting_points_s if points else signalling.route_setting_s
                margin = scenario.spare_authority_m + extra_margin_m
                claimed = follower.needs(board, scenario.curve, margin) - setting
                cleared = max(leader.arrives(section.exit + leader.train.length_m) for section in shared)
                released = cleared + signalling.release_s + scenario.extra_release_s
                found[board] = (released - passes(leader)) - (claimed - measured)
        return found
