"""How often a two-way design is the true optimum, beside the backward pass: python -m benchmarks.optimality

The cases are toy lines on which the minimum lengths bite, and the optimum comes from an exhaustive search.
"""

import statistics
import sys
import time
from collections.abc import Sequence
from typing import NamedTuple

import designer
from benchmarks.measuring import report
from designer.placement.results import Method
from tests.reference.rules import boards_of, broken_rules
from tests.reference.small_cases import solvable_cases

METHODS: tuple[Method, ...] = ("exact", "backward")


class Outcome(NamedTuple):
    valid: bool
    """It meets every headway and breaks no rule."""
    excess: float
    """Its cost above the optimum, as a share of the optimum."""
    proved: bool
    bound_holds: bool
    seconds: float


def outcome(case: designer.Case, optimum: float, method: Method) -> Outcome:
    start = time.perf_counter()
    result = designer.design(case, method=method)
    seconds = time.perf_counter() - start
    broken = broken_rules(case, boards_of(result.layout))  # type: ignore[no-untyped-call]
    valid = result.compliant and not broken
    return Outcome(valid, result.cost / optimum - 1, result.optimal, result.lower_bound <= optimum, seconds)


def summary(outcomes: Sequence[Outcome]) -> list[object]:
    valid = [o for o in outcomes if o.valid]
    return [
        len(outcomes),
        len(valid),
        sum(o.excess == 0 for o in valid),
        sum(o.proved for o in valid),
        sum(o.bound_holds for o in outcomes),
        f"{statistics.mean(o.excess for o in valid):.1%}" if valid else "",
        f"{max(o.seconds for o in outcomes):.2f} s",
    ]


def main(count: int = 400) -> None:
    problems = solvable_cases(count, two_way=True)  # type: ignore[no-untyped-call]
    solved = [(problem.case, optimum) for problem, optimum in problems]
    report(
        ["Method", "Cases", "Valid", "Optimum reached", "Proved", "Bound holds", "Mean excess", "Slowest"],
        [[method, *summary([outcome(*row, method) for row in solved])] for method in METHODS],
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]))
