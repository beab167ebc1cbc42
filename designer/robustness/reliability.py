"""The Delay Frequency Index F and its level of service, from chapter 3 of Medeossi's thesis (2009)."""

from bisect import bisect_right

import numpy as np

from designer.units import Floats

ON_TIME_S = 300.0
_LARGEST_S = 1200.0
_EARLY_WEIGHT = -0.5
_LEVELS_FROM = (20, 40, 60, 80, 100)


def index_f(delays_s: Floats) -> float:
    """Equations 3.2 and 3.3, in percent: the mean weighted delay, as a share of the on-time bound.

    A delay counts up to 20 minutes, and early running (a negative delay) counts half. The thesis leaves the
    bound and the width of its delay classes open. The bound here is the five minutes of its tables, and each
    train is a class of its own. As in equation 3.3, only lateness is capped. With no trains F is 0.
    """
    delays = np.minimum(delays_s, _LARGEST_S)
    if not delays.size:
        return 0.0
    return float(100 * np.where(delays < 0, _EARLY_WEIGHT * delays, delays).mean() / ON_TIME_S)


def level_of_service(f: float) -> str:
    """Table 3.1: A below 20, then a letter for each 20, to F.

    The table leaves the bounds themselves open. They take the worse letter, as A is strictly below 20.
    """
    return "ABCDEF"[bisect_right(_LEVELS_FROM, f)]
