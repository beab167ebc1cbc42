"""Each system against its closed form on level track."""

import pytest

from tests.capacities.support import V, assessed, even_blocks
from tests.checks.support import boards
from tests.reference.cases import random_case
from tests.support import designed, example, mirrored

INDICATION_M = V**2 / 1.4 + 13 * V


def plain(kmh=200, **systems):
    data = example("plain") | {"systems": systems}
    data["line"]["speed_limits"][0]["kmh"] = kmh
    return data


def headway(data, layout, system):
    result = assessed(data, layout, system=system)
    assert result.scenarios[0].headway_s == result.headways[0].headway_s
    return result.headways[0].headway_s


def test_level_2():
    expected = 8 + 3 + (INDICATION_M + 2000 + 400) / V + 4
    assert headway(plain(etcs_l2={"reaction_s": 3}), even_blocks(2000), "etcs_l2") == pytest.approx(
        expected, abs=1e-3
    )


@pytest.mark.parametrize(("block_m", "approach_blocks"), [(3100, 1), (3000, 2), (1000, 4)])
def test_three_aspect_approaches_over_enough_blocks_to_stop(block_m, approach_blocks):
    # The train needs 3,086 m to stop.
    expected = 9 + ((approach_blocks + 1) * block_m + 400) / V + 2
    assert headway(plain(), even_blocks(block_m), "three_aspect") == pytest.approx(expected, abs=1e-3)


# Goverde et al.: one block stops a train from 130 km/h in 1,181 m, from 80 in 918 m and from 40 in 400 m.
# With 400 m blocks the aspects allow 40, 60, 80 and then 130 km/h.
@pytest.mark.parametrize(
    ("kmh", "block_m", "approach_blocks"),
    [(130, 1181, 1), (130, 1180, 2), (80, 918, 1), (80, 917, 2), (40, 400, 1), (130, 400, 4), (130, 250, 7)],
)
def test_ns54_announces_short_blocks_in_speed_steps(kmh, block_m, approach_blocks):
    expected = 9 + ((approach_blocks + 1) * block_m + 400) / (kmh / 3.6) + 2
    assert headway(plain(kmh), even_blocks(block_m), "ns54") == pytest.approx(expected, abs=1e-3)


def test_ns54_notes_a_case_s_own_steps_that_lack_the_margin():
    data = plain(130, ns54={"speed_steps": [[40, 400], [130, 1000]]})
    (note,) = assessed(data, even_blocks(2000), system="ns54").notes
    assert "1000 m" in note
    assert "1,181 m" in note


def test_ns54_brakes_from_the_signal():
    data, (high, low) = plain(130), (130 / 3.6, 60 / 3.6)
    data["line"]["speed_limits"].append({"from_km": 10, "to_km": 12, "kmh": 60})
    level_2, ns54 = (
        assessed(data, even_blocks(2000), system=s).services[0].running_time_s for s in ("etcs_l2", "ns54")
    )
    assert ns54 - level_2 == pytest.approx((2000 - (high**2 - low**2)) * (1 / low - 1 / high), abs=2e-3)
    assert assessed(plain(), even_blocks(2000), system="ns54").services[0].running_time_s == pytest.approx(
        20 * 3600 / 140
    )


def test_ns54_nears_an_exit_signal_at_40():
    data, (high, low) = plain(130), (130 / 3.6, 40 / 3.6)
    data["services"][0]["stops"], data["scenarios"] = [{"km": 9.9}], []
    data["rules"] = {"fixed_boards": boards(10)}
    level_2, ns54 = (
        assessed(data, even_blocks(2000), system=s).services[0].running_time_s for s in ("etcs_l2", "ns54")
    )
    assert ns54 - level_2 == pytest.approx((1900 - high**2) * (1 / low - 1 / high), abs=2e-3)


@pytest.mark.parametrize("zone_m", [0, 700])
def test_moving_block(zone_m):
    zones = [{"from_km": 8, "to_km": 8 + zone_m / 1000}] if zone_m else []
    data = plain(moving_block={"report_cycle_s": 5, "no_stop_zones": zones})
    expected = 8 + (INDICATION_M + zone_m + 400) / V + 5 + 4
    assert headway(data, even_blocks(2000), "moving_block") == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("system", ["moving_block", "hybrid_l3"])
def test_level_3_holds_no_train_in_a_no_stop_zone_of_the_rules(system):
    data = plain() | {"rules": {"no_stop_zones": [{"from_km": 8.2, "to_km": 8.9}]}}
    # One authority takes the train from the zone's start until its 350 m have left the zone.
    expected = 8 + (INDICATION_M + 700 + 350 + 400) / V + 6 + 4
    assert headway(data, even_blocks(2000), system) == pytest.approx(expected, abs=1e-3)


def test_moving_block_holds_a_turnout_whole():
    result = assessed(example("loop"), system="moving_block")
    assert result.scenarios[0].headway_s == pytest.approx(
        15 + (INDICATION_M + 100 + 400) / V + 6 + 4, abs=1e-3
    )
    assert (result.headways[0].critical_block.from_km, result.headways[0].critical_block.to_km) in [
        (13.95, 14.05),
        (15.35, 15.45),
    ]


@pytest.mark.parametrize(("integrity", "held_m", "cycle_s"), [(True, 250, 6), (False, 2000, 0)])
def test_hybrid_level_3(integrity, held_m, cycle_s):
    data = plain(hybrid_l3={"subsection_m": 250})
    data["trains"][0]["reports_integrity"] = integrity
    expected = 8 + (INDICATION_M + held_m + 400) / V + cycle_s + 4
    assert headway(data, even_blocks(2000), "hybrid_l3") == pytest.approx(expected, abs=1e-3)


def test_level_2_tends_to_moving_block():
    data = example("halt") | {"systems": {"moving_block": {"report_cycle_s": 0}}}
    limit = [s.headway_s for s in assessed(data, system="moving_block").scenarios]
    gaps = []
    for metres in (400, 40, 4):
        layout = {"boards": boards(*(at / 1000 for at in range(0, 23_900, metres)))}
        gaps.append(
            [s.headway_s - least for s, least in zip(assessed(data, layout).scenarios, limit, strict=True)]
        )
    assert max(gaps[0]) > 8 * max(gaps[1]) > 0
    assert gaps[2] == pytest.approx([0] * 4, abs=0.3)


@pytest.mark.parametrize("seed", range(15))
def test_level_2_is_the_design_s_calculation_and_no_system_beats_moving_block(seed):
    data = random_case(seed) | {
        "systems": {name: {"report_cycle_s": 0} for name in ("moving_block", "hybrid_l3")}
    }
    design = designed(data)
    found = {
        v.system: [s.headway_s for s in v.scenarios]
        for v in assessed(data, design.layout, compare=True).comparison
    }
    assert found["etcs_l2"] == pytest.approx([s.headway_s for s in design.scenarios], abs=2e-3)
    for moving, hybrid, fixed in zip(
        found["moving_block"], found["hybrid_l3"], found["etcs_l2"], strict=True
    ):
        assert moving - 0.3 <= hybrid <= fixed + 2e-3


@pytest.mark.parametrize("system", ["etcs_l2", "three_aspect", "ns54", "moving_block", "hybrid_l3"])
def test_down_is_the_mirror_of_up(system):
    data, layout = example("loop"), designed(example("loop")).layout.model_dump(exclude_none=True)
    turned = mirrored(
        data
        | {"layout": {"boards": [{k: b[k] for k in ("track", "direction", "km")} for b in layout["boards"]]}}
    )
    down = assessed({k: v for k, v in turned.items() if k != "layout"}, turned["layout"], system=system)
    assert [h.headway_s for h in down.headways] == pytest.approx(
        [h.headway_s for h in assessed(data, layout, system=system).headways], abs=0.01
    )


def test_the_matrix_has_each_stretch_of_routes_that_part():
    data = example("loop")
    data["scenarios"][2]["ma_margin_m"] = 0
    result = assessed(data)
    pairs = {(h.leader, h.follower): h for h in result.headways}
    assert len(pairs) == 9
    leaving = pairs["calling", "freight"].stretches[1]
    assert (leaving.at_km, leaving.headway_s) == (15.5, result.scenarios[2].headway_s)


@pytest.mark.parametrize(("within_s", "expected"), [(5, 6), (11, 2), (31, 0)])
def test_the_fewest_sub_sections(within_s, expected):
    # A sub-section may be within_s of running long; the last, freed by a real counter, 6 s more.
    layout = {"boards": boards(0, 2, 19.9)}
    data = plain()
    data["scenarios"][0]["to_km"] = 2
    result = assessed(data, layout, within_s=within_s)
    assert (result.system, result.subsections.added, result.subsections.optimal) == (
        "hybrid_l3",
        expected,
        True,
    )
    assert result.scenarios[0].headway_s <= result.scenarios[0].moving_block_s + within_s


@pytest.mark.parametrize("seed", range(10))
def test_sub_sections_reach_their_targets_or_say_so(seed):
    result = assessed(
        random_case(seed) | {"systems": {"hybrid_l3": {"reaction_s": 1, "departure_s": 2}}}, within_s=12
    )
    late = {s.id for s in result.scenarios if s.headway_s > s.moving_block_s + 12.002}
    assert late == set(result.subsections.out_of_reach)
