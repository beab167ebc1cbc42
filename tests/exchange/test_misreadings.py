"""Files that are easy to misread in silence, each with its right value."""

import json

import pytest

import designer
from designer.exchange import import_files
from tests.exchange.other_samples import INFRA, RAILML, STOCK, written
from tests.support import EXAMPLES

FILES = EXAMPLES / "imports"


def imported(name, train="train.json", **options):
    return import_files(FILES / name, FILES / train, **options)


def rewritten(tmp_path, name, old, new):
    text = (FILES / name).read_text()
    assert old in text
    return written(tmp_path, name, text.replace(old, new))


def limits(case):
    return [(row.from_km, row.to_km, row.kmh) for row in case.line.speed_limits]


def gradients(case):
    return [(row.from_km, row.to_km, row.permille) for row in case.line.gradients]


def said(case):
    return " ".join(case.assumptions)


def test_the_limit_of_a_group_of_attributes(tmp_path):
    assert limits(imported("speed-group.railml").case) == [(0, 6, 60)]
    whole = '<infraAttrGroupRefs><infraAttrGroupRef ref="slow"/></infraAttrGroupRefs><trackElements>'
    file = rewritten(tmp_path, "speed-group.railml", "<trackElements>", whole)
    assert limits(imported(file, start="E").case) == [(0, 6, 60)]


def test_a_profile_for_tilting_trains_binds_no_other(tmp_path):
    case = imported("profiles.railml").case
    assert limits(case) == [(0, 2, 160), (2, 8, 80), (8, 10, 160)]
    assert "No train is taken to tilt" in said(case)
    case = imported(rewritten(tmp_path, "profiles.railml", 'profileRef="tilt"', 'profileRef="heavy"')).case
    assert limits(case) == [(0, 2, 160), (2, 8, 80), (8, 10, 110)]
    assert "lowest of the speed profiles base, heavy" in said(case)


@pytest.mark.parametrize("end", ["end", "999", "999.9"])
def test_the_end_of_a_restriction_restores_the_limit_before(end, tmp_path):
    case = imported(rewritten(tmp_path, "restriction-end.railml", 'vMax="end"', f'vMax="{end}"')).case
    assert limits(case) == [(0, 2, 80), (2, 2.5, 40), (2.5, 6, 80)]


def test_speed_and_gradient_carry_on_over_a_joint():
    case = imported("joint.railml").case
    assert (limits(case), gradients(case)) == ([(0, 6, 60)], [(0, 6, -20)])
    assert "carry on from the track before on to b" in said(case)
    assert gradients(imported("joint.railml", start="E").case) == [(0, 6, 20)]


def test_a_gradient_that_is_given_for_each_direction(tmp_path):
    assert gradients(imported("gradient-dir.railml").case) == [(1, 3, 10)]
    with pytest.raises(designer.InputError, match=r"gradient-dir.railml:\d+: gradientChange.dir: is down"):
        imported(rewritten(tmp_path, "gradient-dir.railml", 'slope="-10"', 'slope="-7"'))


def test_the_speed_of_a_turnout_s_branch():
    assert imported("turnout-speed.railml").case.line.tracks[1].max_kmh == 40
    case = imported("turnout-speed.railml", start="W", end="side@500").case
    assert limits(case) == [(0, 2, 120), (2, 2.1, 40), (2.1, 2.5, 120)]


def test_a_fixed_sign_is_no_board():
    case, layout = imported("signs.railml")
    assert [(board.name, board.km) for board in layout.boards] == [("s1", 0.5), ("s2", 5.5)]
    assert designer.check(case, layout).scenarios[0].headway_s == pytest.approx(268.9, abs=0.06)
    assert "fixed signals (1)" in said(case)


@pytest.mark.parametrize(("start", "span"), [("W", (2, 3)), ("E", (3, 4))])
def test_a_turnout_at_a_joint(start, span):
    loop = imported("switch-at-joint.railml", start=start).case.line.tracks[1]
    assert (loop.from_km, loop.to_km) == span


def test_a_mandatory_stop_and_a_branch_that_is_not_passable():
    assert "Every train must stop at km 3.000" in said(imported("must-stop.railml").case)
    assert "must stop" not in said(imported("must-stop.railml", start="E").case)
    with pytest.raises(designer.InputError, match="no path leads"):
        imported("not-passable.railml", start="W", end="side@500")


def test_the_quickest_way_is_taken():
    assert designer.run(imported("slow-shortcut.json").case).services[0].running_time_s == pytest.approx(175)


def test_slopes_that_overlap_are_the_same_both_ways():
    there, back = (
        imported("slope-overlap.json", start=f"t@{a}", end=f"t@{b}").case for a, b in ((0, 6000), (6000, 0))
    )
    assert (gradients(there), gradients(back)) == ([(1, 3, 10), (3, 4, -5)], [(2, 3, 5), (3, 5, -10)])
    assert "Slopes overlap near km 2.500" in said(there)


def test_points_with_their_names_at_the_top():
    case = imported("new-points.json", start="Northtown", end="ST").case
    assert [(s.id, s.name, s.km) for s in case.line.stations] == [
        ("NT", "Northtown", 0),
        ("ST", "Southtown", 5),
    ]


def test_older_and_freight_rolling_stock():
    assert imported("joint.railml", "old-gamma.json").case == imported("joint.railml").case
    goods = imported("signs.railml", "goods.json", braking="lambda").case.trains[0]
    assert (goods.braking.position, goods.braking.percentage) == ("freight_P", 100)


def test_later_rolling_stock_keeps_its_brakes_and_its_resistance(tmp_path):
    later = {key: value for key, value in STOCK.items() if key != "etcs_brake_params"} | {
        "supported_signaling_systems": [
            {"type": "BAL"},
            {"type": "ETCS_LEVEL2", "brake_params": STOCK["etcs_brake_params"]},
        ],
        "rolling_resistance": {key: n / STOCK["mass"] for key, n in STOCK["rolling_resistance"].items()},
    }
    old, new = (imported("signs.railml", written(tmp_path, "t.json", stock)).case for stock in (STOCK, later))
    assert new.trains == old.trains
    assert "per kilogram" in said(new)


def test_what_is_not_read_and_a_later_version_are_named(tmp_path):
    text = RAILML.replace('version="2.2"', 'version="2.9"').replace('slope="2.5"', 'slope="2.5" curious="1"')
    told = said(
        imported(written(tmp_path, "a.xml", text.replace("<tunnels>", '<tunnels><cave pos="1"/>'))).case
    )
    assert all(
        words in told for words in ("railML 2.9", "gradientChange/@curious (1)", "cave (1)", "air resistance")
    )
    infra = json.loads(json.dumps(INFRA)) | {"version": "4.0.1", "neutral_sections": [{}, {}]}
    infra["track_sections"][3]["slopes"][0]["curious"] = 1
    told = said(
        imported(written(tmp_path, "a.json", infra), written(tmp_path, "t.json", STOCK | {"sand": 1})).case
    )
    for words in (
        "RailJSON 4.0.1",
        "track_sections.slopes.curious (1)",
        "neutral_sections (2): trains coast",
        "sand",
    ):
        assert words in told
