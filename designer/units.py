"""Files use km and km/h; calculations use SI units; equipment stands on integer millimetres."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

GRAVITY = 9.81
KMH = 1 / 3.6
HOUR_S = 3600
METRE = 1000
"""In millimetres."""


def mm_from_km(km: float) -> int:
    return round(km * 1e6)


def mm_from_m(metres: float) -> int:
    return round(metres * 1e3)


def km_from_mm(mm: float) -> float:
    return round(mm) / 1e6


def km_text(km: float) -> str:
    """A position for a message: to the metre, or finer where it has more digits."""
    text = f"{km + 0.0:.6f}"
    return f"km {text[:-3]}{text[-3:].rstrip('0')}"


def mm_text(mm: float) -> str:
    return km_text(km_from_mm(mm))
