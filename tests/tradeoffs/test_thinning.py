"""A thinned front against the whole one, which is found another way: step by step."""

import pytest

import designer
from tests.reference.cases import random_case
from tests.support import designed, example, refused

CLOSE_S = 0.003
"""Each margin is found to a millisecond, and rounded to one."""


def exact(data, **options):
    return designer.tradeoff(designer.parse_case(data), exact_only=True, **options)


def held_and_tolerant():
    data = example("halt")
    data["scenarios"][3] |= {"headway_s": 190, "tolerance_s": 15}
    for scenario in data["scenarios"][:3]:
        scenario["tolerance_s"] = 3
    return data


def with_room():
    return example("plain") | {"rules": {"section_tolerance": 0.2, "min_block_m": 800}}


CASES = {
    "halt": example("halt"),
    "loop": example("loop"),
    "junction": example("junction"),
    "held": held_and_tolerant(),
    "room": with_room(),
    **{f"random {seed}": random_case(seed) for seed in range(6)},
}


def landmarks(result):
    compliant = None if result.cheapest_compliant is None else result.front[result.cheapest_compliant].cost
    return result.front[0].cost, result.front[-1].cost, compliant, result.least_cost_compliant is None


@pytest.mark.parametrize("name", CASES)
def test_it_holds_the_ends_the_first_compliant_point_and_only_points_of_the_whole_front(name):
    whole = exact(CASES[name])
    margins = {point.cost: point.worst_margin_s for point in whole.front}
    assert not whole.thinned
    for most in (3, 6, len(margins) + 3):
        result = exact(CASES[name], max_points=most)
        assert len(result.front) == min(most, len(margins))
        assert result.thinned == (most < len(margins)) == any("thinned" in note for note in result.notes)
        assert landmarks(result) == landmarks(whole)
        assert result.prices == whole.prices
        for point in result.front:
            assert point.worst_margin_s == pytest.approx(margins[point.cost], abs=CLOSE_S)
            assert point.optimal


@pytest.mark.parametrize(
    "pick", [{"budget": 37}, {"budget": 6}, {"budget": 1000}, {"min_margin_s": 4}, {"min_margin_s": -50}]
)
def test_a_budget_or_a_margin_picks_as_from_the_whole_front(pick):
    thinned, whole = exact(example("halt"), max_points=3, **pick), exact(example("halt"), **pick)
    assert thinned.picked.cost == whole.picked.cost
    assert len(thinned.front) == 3


def test_its_points_gather_round_compliance():
    front = exact(example("plain"), max_points=10).front
    assert sum(abs(point.worst_margin_s) < 60 for point in front) >= 6


def test_it_ends_short_of_the_limit_on_boards_and_says_so():
    with designer.within(designer.Limits(boards=30)):
        result = exact(example("plain"), max_points=5)
    assert 25 <= result.front[-1].boards <= 30
    assert result.front[result.cheapest_compliant].cost == designed(example("plain")).cost
    assert result.thinned
    assert any("limit boards of 30" in note for note in result.notes)


def test_the_search_starts_from_it():
    result = designer.tradeoff(designer.parse_case(example("halt")), max_points=3, generations=2)
    assert len(result.alternatives) > len(result.front) == 3


def test_too_few_points_and_too_large_a_margin_are_refused():
    def study(**options):
        return lambda case: designer.tradeoff(case, exact_only=True, **options)

    assert "max_points" in str(refused(example("halt"), study(max_points=2)))
    assert "no layout has" in str(refused(example("halt"), study(max_points=3, min_margin_s=99)))
