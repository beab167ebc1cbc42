import random

import pytest

import designer
from tests.checks.support import boards, checked, layout_of
from tests.reference.cases import random_case
from tests.reference.rules import boards_of, broken_rules
from tests.support import designed, example

FIXED = boards(0, 13.95, 15.35, 25.9) + boards(15.35, track="loop")
NAMED = {"board_name": "Mrk-{station}-{serial}"}
PLATFORM = {
    "id": "Lo",
    "name": "Loop",
    "km": 14.75,
    "platforms": [{"track": "main", "from_km": 14.6, "to_km": 14.9}],
}


def broken(layout, **rules):
    data = example("loop") | {"scenarios": [], "rules": rules}
    data["line"]["stations"] = [PLATFORM]
    return checked(data, layout).findings


@pytest.mark.parametrize(
    ("layout", "rules", "rule", "km", "words"),
    [
        (FIXED[1:], {}, "fixed_board", 0, "start of track"),
        (FIXED[:-1], {}, "turnout_protection", 15.35, "on track 'loop'"),
        (FIXED, {"exit_board_m": 80}, "fixed_board", 14.98, "platform exit"),
        (FIXED, {"fixed_boards": boards(3)}, "fixed_board", 3, "fixed_boards"),
        (FIXED + boards(14.09), {"min_block_m": 100}, "turnout_protection", 14.09, "far counter"),
        (FIXED + boards(14.7), {}, "no_board_zone", 14.7, "platform of Loop"),
        (FIXED + boards(5), {"no_board_zones": [{"from_km": 4, "to_km": 6}]}, "no_board_zone", 5, "km 4.000"),
        (FIXED + boards(5, 5.199), {}, "min_block", 5, "199 m long"),
        (FIXED + boards(14.12, track="loop"), {}, "min_block", 13.95, "170 m long"),
        (FIXED, {"max_block_m": 11_000}, "max_block", 0, "13950 m long"),
        (FIXED + boards(5) + boards(5.11, direction="down"), {}, "min_section", 5.05, "10 m apart"),
        ([*FIXED, boards(5)[0] | {"name": "S5"}], NAMED, "name", 5, "pattern"),
        ([*FIXED, boards(5)[0] | {"name": "Mrk-Xx-5"}], NAMED, "name", 5, "pattern"),
        (
            FIXED + [b | {"name": "Mrk-Lo-331"} for b in boards(5, 6)],
            {},
            "name",
            6,
            "already used at km 5.000",
        ),
    ],
)
def test_each_rule_has_a_layout_that_breaks_it_alone(layout, rules, rule, km, words):
    (finding,) = broken({"boards": layout}, **rules)
    assert (finding.check, finding.subject, finding.km) == ("rule", rule, km)
    assert words in finding.message
    assert finding.remedy


def test_our_own_habits_do_not_bind_another_layout():
    assert broken({"boards": [*FIXED, boards(5.0005)[0] | {"name": "S5"}]}) == ()


def test_the_limits_themselves_are_allowed():
    layout = FIXED + boards(4, 4.2, 6, 14.6, 14.9) + boards(6.13, direction="down")
    assert broken({"boards": layout}, no_board_zones=[{"from_km": 4.2, "to_km": 6}]) == ()


@pytest.mark.parametrize(
    ("km", "rule"), [(5.05, "axle_counter"), (14.1, "turnout_protection"), (0.05, "axle_counter")]
)
def test_a_missing_counter(km, rule):
    kms = {0.05, 5.05, 14, 14.1, 15.4, 15.5, 25.95} - {km}
    counters = [{"track": "main", "km": at} for at in kms] + [
        {"track": "loop", "km": at} for at in (14.1, 15.4)
    ]
    (finding,) = broken({"boards": FIXED + boards(5), "axle_counters": counters})
    assert (finding.subject, finding.km) == (rule, km)


@pytest.mark.long
@pytest.mark.parametrize("seed", range(40))
def test_moved_boards_against_the_reference_rules(seed):
    rng, data = random.Random(seed), random_case(seed)
    layout = layout_of(data)
    tracks = {track["id"]: track for track in data["line"]["tracks"]}
    for board in rng.sample(layout["boards"], 1 + seed % 2):
        track, moved = tracks[board["track"]], round(board["km"] + rng.choice([-0.151, -0.02, 0.011, 0.3]), 3)
        board["km"] = min(max(moved, track["from_km"] + 0.001), track["to_km"] - 0.001)
    result = checked(data, layout)
    expected = broken_rules(designer.parse_case(data), boards_of(designer.Layout.model_validate(layout)))
    # The reference knows only our own places, but a board may do a fixed one's job from elsewhere.
    certain = [fault for fault in expected if fault[0] not in ("missing board", "outside the end boards")]
    assert bool(certain) <= any(finding.check == "rule" for finding in result.findings) <= bool(expected)
    for scenario, cascade in zip(result.scenarios, result.cascades, strict=True):
        assert not result.passed or cascade.simulated_headway_s == pytest.approx(scenario.headway_s, abs=0.05)


@pytest.mark.long
@pytest.mark.parametrize("seed", range(25))
def test_a_wrecked_layout_is_a_result_not_a_crash(seed):
    rng, data = random.Random(seed), random_case(seed)
    layout = designed(data).layout.model_dump()
    for key in ("boards", "axle_counters"):
        layout[key] = rng.sample(layout[key], rng.randint(1, len(layout[key]) - 1))
    assert not checked(data, layout).passed
