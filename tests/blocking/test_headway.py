"""Headways and their components against closed forms."""

import pytest

from tests.support import designed, example

V = 200 / 3.6
INDICATION_M = V**2 / 1.4 + 13 * V


def test_equation_2_of_the_paper():
    block = designed(example("plain")).scenarios[0].critical_block
    parts = block.route_setting_s, block.approach_s, block.running_s, block.overlap_s, block.clearing_s
    assert parts == pytest.approx([8, INDICATION_M / V, 2488 / V, 50 / V, 350 / V], abs=1e-3)
    assert (block.release_s, block.offset_s) == (4, 0)


@pytest.mark.parametrize(
    ("terms", "change_s"),
    [({"curve": "permitted"}, -5), ({"extra_release_s": 2}, 2), ({"ma_margin_m": 100}, 100 / V)],
)
def test_a_scenario_s_terms(terms, change_s):
    data = example("plain")
    data["scenarios"][0] |= terms | {"headway_s": 120 + change_s}
    assert designed(data).scenarios[0].headway_s == pytest.approx(116.667 + change_s, abs=2e-3)


@pytest.mark.parametrize("name", ["halt", "loop"])
def test_components_add_up_and_the_critical_block_is_the_worst(name):
    for scenario in designed(example(name), blocks=True).scenarios:
        assert scenario.critical_block in scenario.blocks
        assert scenario.headway_s == max(block.headway_s for block in scenario.blocks)
        for b in scenario.blocks:
            parts = (
                b.route_setting_s,
                b.approach_s,
                b.running_s,
                b.overlap_s,
                b.clearing_s,
                b.release_s,
                b.offset_s,
            )
            assert sum(parts) == pytest.approx(b.headway_s, abs=0.005)
            assert b.end_s - b.start_s == pytest.approx(b.headway_s, abs=0.002)


def test_a_scenario_covers_only_the_shared_stretch():
    _, entering, leaving = designed(example("loop"), blocks=True).scenarios
    assert (entering.blocks[0].from_km, entering.blocks[-1].from_km) == (0, 13.95)
    assert (leaving.blocks[0].from_km, leaving.blocks[-1].to_km) == (15.35, 25.9)


def test_a_window_covers_the_blocks_that_reach_into_it():
    data = example("plain")
    data["scenarios"][0] |= {"from_km": 9, "to_km": 11}
    result = designed(data, blocks=True)
    assert len(result.layout.boards) == 4
    (block,) = result.scenarios[0].blocks
    assert (block.from_km, block.to_km) == (8.95, 10.95)


def test_in_case_c_a_station_stands_for_its_toe():
    data = example("loop")
    for scenario in data["scenarios"][1:]:
        scenario |= {"at_km": None, "station": "Lo"}
    assert designed(data) == designed(example("loop"))


def test_departure_behind_a_passing_train():
    data = example("loop")
    data["scenarios"] = [
        data["scenarios"][2] | {"leader": "through", "measure": "departure", "headway_s": 25}
    ]
    data["scenarios"][0]["tolerance_s"] = 15
    result = designed(data)
    assert result.scenarios[0].headway_s == pytest.approx(15 + 4 + (100 + 350) / V, abs=1e-3)
    assert (result.scenarios[0].status, result.compliant) == ("within_tolerance", True)


def test_stops_at_both_ends_of_the_line():
    data = example("plain")
    data["services"][0]["stops"] = [{"km": 0, "dwell_s": 500}, {"km": 20, "dwell_s": 20}]
    data["scenarios"][0] |= {"case": "D", "headway_s": 250}
    (scenario,) = designed(data, blocks=True).scenarios
    assert scenario.status == "met"
    assert scenario.blocks[0].approach_s == 0
    # The tail clears the last counter 300 m after leaving the end.
    assert scenario.blocks[-1].clearing_s == pytest.approx(
        (2 * 50 / 0.5) ** 0.5 + 20 + (2 * 300 / 0.5) ** 0.5, abs=1e-3
    )
