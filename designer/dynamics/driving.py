"""The fastest run under a ceiling."""

from math import sqrt

import numpy as np

from designer.dynamics.ceiling import Ceiling
from designer.dynamics.traction import Traction
from designer.units import KMH, Floats

STALL_SPEED = 0.9 * KMH
CREEP_MS2 = 1e-3
"""A train that gains less than this does not get under way."""
_SHORTEST_STEP_M = 0.02
_SAME = 1e-7


class StallError(Exception):
    def __init__(self, position: float, permille: float) -> None:
        self.position, self.permille = position, permille


class TooManyStepsError(Exception):
    """The train crawls, or its effort falls too steeply, for the length of the line."""


def drive(
    ceiling: Ceiling, permille: Floats, traction: Traction, most_steps: int, *, from_rest: bool
) -> tuple[Floats, Floats]:
    """Positions and speeds under full effort, with `permille` the mean gradient at the ceiling's nodes.

    Heun's method on the energy over distance. A cell that the train can follow the ceiling through takes one
    step, and the point where it meets the ceiling is a node, so cruising and braking are exact.
    """
    pull, step_s = traction.acceleration, traction.stable_step_s()
    nodes, gradients = ceiling.nodes.tolist(), permille.tolist()
    energy = 0.0 if from_rest else float(ceiling.start[0])
    positions, energies = [nodes[0]], [energy]
    cells = zip(
        nodes, nodes[1:], ceiling.start.tolist(), ceiling.end.tolist(), gradients, gradients[1:], strict=False
    )
    for start, end, top_start, top_end, gradient_start, gradient_end in cells:
        slope, tilt = (top_end - top_start) / (end - start), (gradient_end - gradient_start) / (end - start)
        at = start
        while at < end:
            speed, left = sqrt(2 * energy), end - at
            room, gradient = top_end - slope * left - energy, gradient_end - tilt * left
            now = pull(speed, gradient)
            if room < _SAME and min(now, pull(sqrt(2 * top_end), gradient_end)) >= slope - _SAME:
                at, energy = end, top_end
            else:
                step = min(left, max(speed * step_s, _SHORTEST_STEP_M))
                mean = (now + pull(sqrt(2 * max(energy + now * step, 0)), gradient + tilt * step)) / 2
                if (mean - slope) * step > room:
                    if room >= _SAME:
                        step = min(max(room / (mean - slope), 1e-6), left)
                    energy = top_end - slope * (left - step)
                elif mean < CREEP_MS2 and energy + mean * step < STALL_SPEED**2 / 2:
                    raise StallError(at, gradient)
                else:
                    energy += mean * step
                at, most_steps = end if step == left else at + step, most_steps - 1
                if most_steps < 0:
                    raise TooManyStepsError
            positions.append(at)
            energies.append(energy)
    return _corners(np.array(positions), np.array(energies))


def _corners(position: Floats, energy: Floats) -> tuple[Floats, Floats]:
    """Without the nodes at which the acceleration does not change."""
    # Cells a rounding error long have no meaningful acceleration. A stop always stays.
    apart = np.append(True, np.diff(position) > 1e-5)
    keep = (energy == 0) | (apart & ~np.append(~apart[1:] & (energy[1:] == 0), False))
    position, energy = position[keep], energy[keep]
    bends = np.abs(np.diff(np.diff(energy) / np.diff(position))) > 1e-9
    keep = np.concatenate([[True], bends, [True]])
    keep[1] = True  # the end of the long approach
    return position[keep], np.sqrt(2 * energy[keep])
