"""A train's blocking times: what every signalling system gives, and all that capacity is worked out from."""

from dataclasses import dataclass

import numpy as np

from designer.dynamics.running import Run
from designer.units import Floats, Ints


@dataclass(frozen=True, eq=False)
class Stairway:
    """A row for each cell that the train holds, in the order of travel and in the time of its own run.

    A cell is what only one train can hold at a time: a detection section, a virtual one, or under moving
    block a point. Positions are millimetres along the run's route.
    """

    run: Run
    cell: Ints
    """The same number for every train that uses it."""
    near: Ints
    far: Ints
    board: Ints
    next_board: Ints
    """The authority that includes the cell runs from `board` to `next_board`."""
    block_near: Ints
    block_far: Ints
    """The counters between which that authority takes the track."""
    claimed_at: Ints
    """The train claims it after its stops up to here: at `board`, unless it needs it to approach a stop."""
    cleared: Ints
    """It is released once the tail has passed here."""
    start: Floats
    end: Floats

    def common(self, other: "Stairway") -> tuple[Ints, Ints]:
        """The rows of the cells that both hold, here and there, in this train's order."""
        order = np.argsort(other.cell, kind="stable")
        theirs = order[np.minimum(other.cell[order].searchsorted(self.cell), len(order) - 1)]
        mine = np.flatnonzero(other.cell[theirs] == self.cell)
        return mine, theirs[mine]

    def track_of(self, row: int) -> str:
        return self.run.route.where(int(self.near[row] + self.far[row]) // 2).track
