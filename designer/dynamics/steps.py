"""Step functions of position or speed."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from designer.units import Floats

FAR_M = 2e6
"""How far the ends of a line, and of a run, carry on."""


@dataclass(frozen=True, eq=False)
class Steps:
    """`values[i]` holds up to and including `edges[i]`; the first and last step have no end."""

    edges: Floats
    values: Floats

    @classmethod
    def of(cls, edges: ArrayLike, values: ArrayLike) -> "Steps":
        """With the edges between equal values dropped."""
        at, levels = np.asarray(edges, float), np.asarray(values, float)
        changes = levels[1:] != levels[:-1]
        return cls(at[changes], levels[np.append(True, changes)])

    @classmethod
    def from_rows(cls, rows: Iterable[tuple[float, float]]) -> "Steps":
        """From (start, value) rows."""
        starts, values = zip(*rows, strict=True)
        return cls.of(starts[1:], values)

    @classmethod
    def lowest_of(
        cls, spans: Iterable[tuple[float, float, float]], start: float, end: float, gap: float
    ) -> "Steps":
        """From (start, end, value) spans cut to `start` and `end`, with `gap` where there is none."""
        inside = [(max(a, start), min(b, end), value) for a, b, value in spans if a < end and b > start]
        edges = np.unique([start, end, *(edge for span in inside for edge in span[:2])])
        values = np.full(len(edges) - 1, np.inf)
        for a, b, value in inside:
            covered = values[edges.searchsorted(a) : edges.searchsorted(b)]
            np.minimum(covered, value, out=covered)
        return cls.of(edges[1:-1], np.where(np.isinf(values), gap, values))

    def __call__(self, at: ArrayLike) -> Floats:
        return np.asarray(self.values[self.edges.searchsorted(np.asarray(at))])

    def __add__(self, other: "Steps") -> "Steps":
        edges, mine, theirs = self.beside(other)
        return Steps.of(edges, mine + theirs)

    def __mul__(self, other: "Steps") -> "Steps":
        edges, mine, theirs = self.beside(other)
        return Steps.of(edges, mine * theirs)

    def beside(self, other: "Steps") -> tuple[Floats, Floats, Floats]:
        """The edges of both, and the values of each between them."""
        edges = np.union1d(self.edges, other.edges)
        inside = np.append(edges, np.inf)
        return edges, self(inside), other(inside)

    def having(self, values: Floats) -> "Steps":
        return Steps.of(self.edges, values)

    def lowest_behind(self, length: float) -> "Steps":
        """The lowest value under a train of that length, by the position of its front."""
        if not len(self.edges):
            return self
        edges = np.unique(np.round(np.append(self.edges, self.edges + length), 6))
        fronts = np.concatenate([[edges[0] - 1], (edges[1:] + edges[:-1]) / 2, [edges[-1] + 1]])
        bounds = np.column_stack(
            [self.edges.searchsorted(fronts - length), self.edges.searchsorted(fronts) + 1]
        )
        return Steps.of(edges, np.minimum.reduceat(np.append(self.values, np.inf), bounds.ravel())[::2])

    def integral(self, start: float, end: float) -> tuple[Floats, Floats]:
        """The nodes and values of the piecewise linear integral, far past both `start` and `end`."""
        nodes = np.concatenate([[start - 2 * FAR_M], self.edges, [end + 2 * FAR_M]])
        areas = np.diff(nodes) * self.values
        # Counted from the second node, so that the long first step costs no precision.
        return nodes, np.concatenate([[-areas[0], 0], np.cumsum(areas[1:])])

    def key(self) -> tuple[bytes, bytes]:
        return self.edges.tobytes(), self.values.tobytes()
