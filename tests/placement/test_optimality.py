"""Designs of toy lines against an exhaustive search."""

from functools import cache

import numpy as np
import pytest

import designer
from designer.placement.solving.two_way import PatternSearch
from tests.reference.exhaustive import Exhaustive
from tests.reference.programme import least_cost_by_milp
from tests.reference.rules import boards_of, broken_rules, cost_of, counters_of
from tests.reference.small_cases import small_case, solvable_cases

CLOSE_S = 0.002
"""The margin is found to a millisecond, and results are rounded to one."""

# Seeds of tight cases, picked by the exhaustive search. Each test checks that they are what they claim.
IMPOSSIBLE = [2, 8, 10, 13, 16, 20, 24, 25]
CONFLICTING = [3, 6, 35, 148, 202, 282, 288, 303]


@cache
def solvable(two_way):
    return list(solvable_cases(120, two_way=two_way))


def lawful_design(case):
    result = designer.design(case)
    boards = boards_of(result.layout)
    assert broken_rules(case, boards, counters_of(result.layout)) == [], case.name
    assert result.cost == cost_of(case, boards), case.name
    return result


def headways(result):
    return np.array([scenario.headway_s for scenario in result.scenarios])


@pytest.mark.parametrize("two_way", [False, True])
def test_the_exhaustive_search_agrees_with_an_integer_programme(two_way):
    for problem, optimum in solvable_cases(4, two_way=two_way, size_m=(90, 110)):
        assert least_cost_by_milp(problem, problem.required) == pytest.approx(optimum), problem.case.name


def test_one_direction_has_the_least_cost_and_then_the_largest_margin():
    for problem, optimum in solvable(two_way=False):
        result, name = lawful_design(problem.case), problem.case.name
        assert (result.lower_bound, result.cost, result.optimal) == (optimum, optimum, True), name
        assert result.compliant, name
        assert problem.least_cost(problem.required - result.worst_margin_s + CLOSE_S) == optimum, name
        assert problem.least_cost(problem.required - result.worst_margin_s - CLOSE_S) > optimum, name


def test_both_directions_bracket_the_optimum(monkeypatch):
    searched, least = set(), PatternSearch.least

    def watched(*arguments):
        searched.add(problem.case.name)
        return least(*arguments)

    monkeypatch.setattr(PatternSearch, "least", watched)
    reached = 0
    for problem, optimum in solvable(two_way=True):
        result, name = lawful_design(problem.case), problem.case.name
        assert result.compliant, name
        assert result.lower_bound <= optimum <= result.cost, name
        assert result.optimal == (result.lower_bound == result.cost), name
        reached += result.cost == optimum
    assert reached == len(solvable(two_way=True))
    assert len(searched) >= 30, "the cases are too easy to try the search"


def test_a_scenario_out_of_reach_is_held_to_its_least_headway():
    for seed in IMPOSSIBLE:
        problem = Exhaustive(designer.parse_case(small_case(seed, two_way=False, tight=True)))
        held = np.array([problem.held_alone(i) for i in range(len(problem.required))])
        result = lawful_design(problem.case)
        assert (held > problem.required).any(), seed
        for i in np.flatnonzero(held > problem.required):
            assert result.scenarios[i].shortfall.reachable_s == pytest.approx(held[i], abs=CLOSE_S), seed
        assert (headways(result) <= held + CLOSE_S).all(), seed
        assert result.cost == problem.least_cost(held), seed


def test_targets_in_conflict_are_relaxed_by_the_least_common_amount():
    for seed in CONFLICTING:
        problem = Exhaustive(designer.parse_case(small_case(seed, two_way=False, tight=True)))
        assert [problem.held_alone(i) for i in range(len(problem.required))] == list(problem.required), seed
        amount, result = problem.least_relaxation(problem.required), lawful_design(problem.case)
        assert amount > 0, seed
        assert result.worst_margin_s == pytest.approx(-amount, abs=CLOSE_S), seed
        assert min(result.scenarios, key=lambda s: s.margin_s).shortfall.conflicts_with, seed
