"""Each result of a release that was wrong, and so may differ today. Any other difference is a break."""

import re
from collections.abc import Callable
from typing import NamedTuple


class Correction(NamedTuple):
    reason: str
    runs: str
    """A pattern for the names of the runs that it explains."""
    changes: dict[str, Callable]
    """By a pattern for the end of a path: what must hold for the old value and the new."""

    def concerns(self, run):
        return re.fullmatch(self.runs, run)


def longer(old, new):
    return new > old


def follows(old, new):
    """Any value, where it only follows from a change that is held more tightly."""
    return True


def becomes(*values):
    return lambda old, new: new in values


_BLOCK_AND_CASCADE = r"/(critical_block|cascades)/.*|/margin_s"
CORRECTIONS = {
    "c84fcbd": [
        Correction(
            "A board close beyond a stop slows an ETCS train's approach. The release left that out for the "
            "boards that it placed, so its layout for Case D misses a headway that it called met.",
            "check-d-stopping",
            {
                r"/scenarios/\d/headway_s": longer,
                "/status": becomes(1, "missed"),
                "/passed": becomes(False),
                r"/findings \(length\)": becomes(1),
                _BLOCK_AND_CASCADE: follows,
            },
        ),
        Correction(
            "So a design now keeps its boards clear of such places, and Case D takes one more of each.",
            "design-d-stopping",
            {
                "/cost|/lower_bound": becomes(51),
                r"/scenarios/\d/headway_s": lambda old, new: abs(new - old) < 0.1,
                rf"/layout/.*|layout\.csv/rows.*|/worst_margin_s|{_BLOCK_AND_CASCADE}": follows,
            },
        ),
        Correction(
            "The release added a board of its own beside the one that a layout has near an open end, and so "
            "calculated a last block that is shorter than the layout's.",
            "check-own-end",
            {
                r"/scenarios/0/headway_s": longer,
                rf"/(findings|spare_boards).*|{_BLOCK_AND_CASCADE}": follows,
            },
        ),
        Correction(
            "NS'54's blocks were bare braking distances. They now include the published reaction margin.",
            "capacity",
            {r"/comparison/2/scenarios/\d/headway_s": longer},
        ),
        Correction(
            "The simulated driver braked for a permitted curve that a planned run only touches, and lost no "
            "time by it. It now allows 2 cm for the run's straight pieces, where it allowed 2 mm.",
            "check-c-overtaking|check-failing",
            {
                r"/boards/\d/brakes_at_s": lambda old, new: round(old - new, 3) == 1,
                r"/boards/\d/time_lost_s": lambda old, new: old == 0 and new < 0.1,
            },
        ),
        Correction(
            "A simulated loss of time is not exact to its last digit, which can round the other way.",
            "design|check.*",
            {r"/cascades/.*/time_lost_s": lambda old, new: round(abs(new - old), 3) == 0.01},
        ),
    ]
}
CORRECTED_DEFAULTS = {"c84fcbd": ["Case.systems.ns54.speed_steps"]}
"""For the reason given above for NS'54."""


def explains(correction, run, difference):
    path, old, new = difference
    if path.endswith("(gone)") or not correction.concerns(run):
        return False
    return any(re.search(f"({end})$", path) and holds(old, new) for end, holds in correction.changes.items())
