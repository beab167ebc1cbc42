"""The alternative graph of one disturbed run, and a dispatcher's decisions on it."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from designer.units import Floats, Ints

Goal = Literal["max_knock_on", "total_tardiness"]


@dataclass(frozen=True, eq=False)
class Graph:
    """A train takes one of its ways. A way is a chain of nodes, one for each part between places where the
    train can wait, and a node's value is its shift: how many seconds later than planned that part is run.
    """

    way_train: Ints
    """Rising. The first way of each train is the timetable's."""
    way_nodes: Ints
    """Way w has the nodes from `way_nodes[w]` up to `way_nodes[w + 1]`."""

    earliest: Floats
    """By node: its least shift."""
    step: Floats
    """By node: its shift is at least that of the way's previous node plus this, which may be negative."""
    alone: Floats
    """By node: its shift less this is a knock-on delay. Infinite where none is measured."""
    due: Floats
    """By way: the shift of its last node less this, if positive, is the train's tardiness."""

    conflict_ways: Ints
    """A row for each stretch that two ways share, which one must use before the other. Side 0 is the one that
    is first in the timetable. The conflict matters only if both ways are taken."""
    request_node: Ints
    request_s: Floats
    """By conflict and side: that train asks for the stretch at this time plus the shift with which it is
    ready for this node."""

    arc_choice: Ints
    """Rising: twice the conflict, plus the side that goes first if this holds. Every choice has an arc."""
    arc_tail: Ints
    arc_head: Ints
    arc_s: Floats
    """The head's shift is at least the tail's plus this."""


@dataclass(frozen=True, eq=False)
class Decision:
    taken: NDArray[np.bool_]
    """By way; one for each train."""
    shifts: Floats
    """By node: the least that keep one whole choice of every conflict between taken ways."""
    cut_short: bool = False
    """The optimiser reached its limit of effort, so this is not proved best."""
