"""The same problem as an integer programme: slow, but it shares no search with anything else."""

from itertools import combinations

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from tests.reference.rules import length


def least_cost_by_milp(problem, targets):
    """For an `Exhaustive` problem. Each row of boards is a unit of flow from one end to the other."""
    costs, apart = problem.case.costs, length(problem.case.rules.min_section_m)
    prices, constraints = {}, []
    for track, rows in enumerate(problem.tracks):
        new_counters = set()
        for side, row in enumerate(rows):
            blocks = row.blocks(targets)
            for j in range(1, len(row.counters)):
                arriving = {(track, side, i, j): 1 for i in np.flatnonzero(blocks[:, j])}
                leaving = {(track, side, j, k): -1 for k in np.flatnonzero(blocks[j])}
                prices |= dict.fromkeys(arriving, costs.marker_board * (not row.fixed[j]))
                is_last = int(j == len(row.counters) - 1)
                constraints.append((arriving | leaving, is_last, is_last))
                if not row.counter_is_fixed[j]:
                    new_counters.add(row.counters[j])
                    constraints.append((arriving | {(track, row.counters[j]): -1}, -1, 0))
        prices |= {(track, at): costs.axle_counter for at in new_counters}
        for low, high in combinations(sorted(new_counters), 2):
            if high - low < apart:
                constraints.append(({(track, low): 1, (track, high): 1}, 0, 1))

    column = {name: i for i, name in enumerate(prices)}
    matrix = np.zeros((len(constraints), len(prices)))
    for i, (terms, _, _) in enumerate(constraints):
        matrix[i, [column[name] for name in terms]] = list(terms.values())
    _, low, high = zip(*constraints, strict=True)
    solved = milp(
        list(prices.values()),
        constraints=LinearConstraint(matrix, low, high),
        integrality=1,
        bounds=Bounds(0, 1),
    )
    return problem.fixed_cost + solved.fun if solved.success else np.inf
