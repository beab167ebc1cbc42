import pytest

import designer
from tests.reference.cases import random_case
from tests.support import designed, example, mirrored

MARGINS_BY_BOARDS = {
    "plain": {7: -11.59, 8: -3.06, 9: 3.33, 10: 8.29, 11: 12.30, 12: 15.54},
    "halt": {16: -2.73, 17: -0.62, 18: 1.18, 19: 3.47, 20: 4.36, 21: 5.77},
    "loop": {9: -16.08, 10: -13.88, 11: 1.33, 12: 7.38, 13: 8.57},
}


def exact(data, **options):
    return designer.tradeoff(designer.parse_case(data), exact_only=True, **options)


@pytest.mark.parametrize("turn", [dict, mirrored])
@pytest.mark.parametrize("name", MARGINS_BY_BOARDS)
def test_the_examples_fronts(name, turn):
    result, expected = exact(turn(example(name))), MARGINS_BY_BOARDS[name]
    found = {point.boards: point.worst_margin_s for point in result.front if point.boards in expected}
    assert found == pytest.approx(expected, abs=0.02)
    assert all(point.optimal for point in result.front)
    assert result.front[0].cost == designed(example(name) | {"scenarios": []}).cost
    assert result.front[result.cheapest_compliant].cost == designed(example(name)).cost


def test_the_front_ends_where_blocks_cannot_be_shorter():
    result = exact(example("plain"))
    assert [point.boards for point in result.front] == list(range(2, 101))
    # With n blocks the headway falls as 1/n, which is furthest from its chord at the root of 1 times 99.
    assert result.front[result.knee].boards - 1 == 10


@pytest.mark.parametrize("seed", range(8))
def test_each_point_is_the_design_for_its_margin(seed):
    data = random_case(seed)
    front = exact(data).front
    assert [point.cost for point in front] == sorted({point.cost for point in front})
    if any(scenario.status != "met" for scenario in designed(data).scenarios):
        return
    for point, following in list(zip(front, [*front[1:], None], strict=True))[:: 1 + len(front) // 3]:
        for extra_s, expected in ((-0.001, point), (0.003, following)):
            scenarios = [
                s | {"headway_s": s["headway_s"] - point.worst_margin_s - extra_s} for s in data["scenarios"]
            ]
            result = designed(data | {"scenarios": scenarios})
            if expected:
                assert result.lower_bound <= expected.cost
                assert result.cost >= expected.lower_bound
            else:
                assert any(scenario.status != "met" for scenario in result.scenarios)


def test_a_hopeless_scenario_does_not_flatten_the_front():
    data = example("plain")
    data["scenarios"].append(data["scenarios"][0] | {"id": "hopeless", "headway_s": 10})
    result = exact(data)
    assert [p.worst_margin_s for p in result.front] == [
        p.worst_margin_s for p in exact(example("plain")).front
    ]
    assert result.cheapest_compliant is None


def test_a_tolerable_scenario_stays_held_after_the_first_point():
    data = example("halt")
    data["scenarios"][3] |= {"headway_s": 190, "tolerance_s": 15}
    first, *rest = exact(data).front
    assert first.boards == 3
    assert {point.scenarios[3].headway_s for point in rest} == {designed(data).scenarios[3].headway_s}


@pytest.mark.parametrize("name", ["halt", "loop", "both-ways"])
def test_a_price_is_what_a_design_without_the_requirement_saves(name):
    data = example(name)
    for scenario in data["scenarios"]:
        scenario["tolerance_s"] = 12
    full = designed(data)
    for i, price in enumerate(exact(data).prices):
        scenario, others = data["scenarios"][i], data["scenarios"][:i] + data["scenarios"][i + 1 :]
        relaxed = scenario | {"headway_s": scenario["headway_s"] + 12}
        for saving, scenarios in ((price.dropped, others), (price.relaxed, [*others, relaxed])):
            assert saving.cost == full.cost - designed(data | {"scenarios": scenarios}).cost
            assert saving.cost == saving.boards + saving.axle_counters


@pytest.mark.parametrize(
    ("pick", "boards"), [({"budget": 37}, 18), ({"min_margin_s": 4}, 20), ({"point": 0}, 3)]
)
def test_picking(pick, boards):
    assert exact(example("halt"), **pick).picked.boards == boards


def test_no_point_undercuts_the_design_by_using_up_the_section_tolerance():
    data = example("plain") | {"rules": {"section_tolerance": 0.2}}
    result = designer.tradeoff(designer.parse_case(data), generations=3, min_margin_s=0)
    assert result.front[result.cheapest_compliant].cost == result.picked.cost == designed(data).cost == 22
    assert [point.cost for point in result.alternatives if point.compliant] == [22]


def test_among_many_scenarios_only_the_one_that_binds_has_a_price():
    data = example("plain")
    data["scenarios"] = [data["scenarios"][0] | {"id": f"A{i}", "headway_s": 150 + i} for i in range(21)]
    data["scenarios"][13]["headway_s"] = 120
    without = designed(data | {"scenarios": data["scenarios"][:13]})
    prices = {
        price.id: price.dropped.cost for price in exact(data, max_points=3).prices if price.dropped.cost
    }
    assert prices == {"A13": designed(data).cost - without.cost}
