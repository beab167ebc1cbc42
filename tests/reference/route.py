"""The line as one service meets it."""

import numpy as np

from tests.reference.rules import SIGN, track_named

# Trains enter and leave at speed, so the grid runs on beyond any braking distance or train length.
BEFORE_M = 6000
AFTER_M = 2000


class Route:
    """`x` holds the grid points; `middle`, `permille` and the speed limits belong to the metres between."""

    def __init__(self, case, service):
        self.direction = service.direction
        self.sign = SIGN[service.direction]
        self.main = track_named(case, service.route[0])
        self.loops = [track_named(case, name) for name in service.route if name != self.main.id]
        self.start, self.end = self.span(self.main)
        self.x = np.arange(self.start - BEFORE_M, self.end + AFTER_M + 1)
        self.middle = self.x[:-1] + 0.5
        # What holds at each end carries on beyond it.
        on_line = np.clip(self.middle, self.start + 0.5, self.end - 0.5)

        def within(span):
            low, high = self.span(span)
            return (low < on_line) & (on_line < high)

        self.permille = np.zeros(len(on_line))
        for gradient in case.line.gradients:
            self.permille[within(gradient)] = self.sign * gradient.permille

        on = {loop.id: within(loop) for loop in self.loops}
        on[self.main.id] = ~np.any([np.zeros(len(on_line), bool), *on.values()], axis=0)
        limits = [(on[track.id], track.max_kmh) for track in (self.main, *self.loops) if track.max_kmh]
        for limit in case.line.speed_limits:
            if limit.direction in (None, self.direction) and limit.track in (None, *on):
                limits.append((within(limit) & on.get(limit.track, True), limit.kmh))
        self.limit = np.min([np.where(where, kmh / 3.6, np.inf) for where, kmh in limits], axis=0)

    def along(self, km):
        return self.sign * round(km * 1000, 3)

    def span(self, span):
        return sorted((self.along(span.from_km), self.along(span.to_km)))

    def index(self, position):
        return round(position - self.x[0])

    def passes(self, track, at_mm):
        """Whether the route runs over this point. A toe belongs to the main track."""
        return track == next((loop.id for loop in self.loops if loop.start < at_mm < loop.end), self.main.id)

    def boards(self, boards):
        """The positions of the boards that the service obeys, in order."""
        facing = [at for track, d, at in boards if d == self.direction and self.passes(track, at)]
        return sorted(self.sign * at / 1000 for at in facing)


def under_train(values, length_m, combine):
    """For each metre that the front runs, `combine` over that metre and those that the train still covers."""
    behind = round(length_m)
    padded = np.concatenate([np.full(behind, values[0]), values])
    return combine(np.lib.stride_tricks.sliding_window_view(padded, behind + 1), axis=1)
