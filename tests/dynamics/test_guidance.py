"""The guidance curve and the calculated release speed, against published and worked cases."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import designer
from tests.dynamics.test_etcs import GAMMA, LAMBDA, NAMES, at_top_speed, brakes, case_of, with_braking
from tests.support import DATA, designed, needs_data, refused

GUIDED = {"q_nvguiperm": True}


def engineering(call, wanted=lambda given: True):
    path = DATA / "etcs" / "engineering-cases.json"
    cases = json.loads(path.read_text())["cases"] if path.exists() else []
    chosen = [case for case in cases if case["call"] == call and wanted(case["input"])]
    assert chosen or not cases
    return pytest.mark.parametrize("source", chosen, ids=lambda case: case["id"])


def placed(given):
    """The source's case, with its target moved to km 18 of our line."""
    train, target = {"max_speed_kmh": 300, **given["train"]}, given["target"]
    at, rows = target.get("eoa_m", target.get("location_m")), given["gradient_per_mille"]
    if isinstance(rows, list):
        rows = [[start - at + 18_000, value] for start, value in rows if start < at + 2000]
    overlap = {"svl_m": target.get("svl_m", at) - at}
    data = case_of({"national": {}, **given, "train": train, "gradient_per_mille": rows, "target": overlap})
    normal = train.get("a_normal_service")
    # This train's service brake is under A_SB01, which picks the first of its three models.
    data["trains"][0]["braking"] |= {
        "normal_service_ms2": normal["models"][0] if isinstance(normal, dict) else normal,
        **{key: train.get(key) for key in ("kn_plus", "kn_minus")},
    }
    return data


@needs_data
@engineering("limits", lambda given: given.get("national", {}).get("q_nvguiperm"))
def test_the_guidance_curve(source):
    given, model = source["input"], brakes(placed(source["input"]))
    speed, target_kmh = np.array([given["speed_kmh"] / 3.6]), given["target"].get("speed_kmh")
    limits = model.limits(18_000, speed, 0, target_kmh and target_kmh / 3.6)
    for expected, tolerance in [(source["expected"], source["tolerance"]), (source.get("ours", {}), 0.01)]:
        for name in expected.keys() & NAMES:
            assert 18_000 - limits[NAMES[name]][0] == pytest.approx(expected[name], abs=tolerance)


@needs_data
@engineering("a_normal_service")
def test_the_signs_of_kn(source):
    given = source["input"]
    # The source's Kn is scaled beyond what a train can have, and the formula is linear in it.
    kn = {key: given["train"][key][0][1] / 100 for key in ("kn_plus", "kn_minus") if key in given["train"]}
    found = []
    for corrections in ({}, kn):
        normal = {"normal_service_ms2": given["train"]["a_normal_service"], **corrections}
        data = with_braking(GAMMA | normal, national_values=GUIDED)
        data["line"]["gradients"] = [{"from_km": 0, "to_km": 20, "permille": given["gradient_per_mille"]}]
        found.append(1 / (2 * (brakes(data).gui.end_of(9000, 1.0) - 9000)))
    assert found[0] + 100 * (found[1] - found[0]) == pytest.approx(source["expected"]["a_ms2"], abs=1e-4)


def released(given):
    data = placed(given)
    data["signalling"]["last_balise_group_m"] = -given["balise_groups"][-1][0]
    return data


def monitoring_starts_m(given, kmh, expected_m):
    """Where the SBI of that speed lies, with the position error that the balise groups leave there."""
    group, accuracy = max(row for row in given["balise_groups"] if row[0] <= -expected_m)
    data = released(given)
    data["signalling"]["position_error_m"] = accuracy + 5 + 0.05 * (-expected_m - group)
    return 18_000 - brakes(data).limits(18_000, np.array([kmh / 3.6]))["sbi"][0]


@needs_data
@engineering("release")
def test_the_calculated_release_speed(source):
    given, expected = source["input"], source["expected"]
    kmh = 3.6 * brakes(released(given)).calculated_release_speeds(np.array([18_000.0]))[0]
    assert kmh == pytest.approx(expected["release_kmh"], abs=source["tolerance"])
    if start := expected.get("rsm_start_m"):
        assert monitoring_starts_m(given, kmh, start) == pytest.approx(start, abs=source["tolerance"])


@needs_data
@engineering("fixed_release")
def test_the_overlap_that_justifies_a_national_release_speed(source):
    given, expected = source["input"], source["expected"]
    start = expected["rsm_start_m"]
    assert monitoring_starts_m(given, given["release_kmh"], start) == pytest.approx(start, abs=0.01)
    data = released(given) | {"rules": {"overlap_m": expected["overlap_m"]}}
    assert designer.curves(designer.parse_case(data)).trains[0].calculated_release_kmh == given["release_kmh"]


def test_on_the_level_the_guidance_curve_is_a_parabola_and_counts_only_if_permitted():
    braking, speed = LAMBDA | {"normal_service_ms2": 0.35}, 160 / 3.6
    plain, guided = (at_top_speed(with_braking(braking, national_values=n)) for n in ({}, GUIDED))
    assert plain == at_top_speed(with_braking(LAMBDA))
    assert guided.permitted_m == pytest.approx(speed**2 / 0.7, abs=0.01)
    assert guided.indication_m - guided.permitted_m == pytest.approx(
        plain.indication_m - plain.permitted_m, abs=0.02
    )
    assert (guided.sbi_m, guided.warning_m) == (plain.sbi_m, plain.warning_m)
    reached = [
        designed(with_braking(braking, national_values=n), keep=designed(with_braking(LAMBDA)).layout)
        for n in ({}, GUIDED)
    ]
    assert reached[1].cost > reached[0].cost


@given(
    slopes=st.lists(st.integers(-20, 25), min_size=8, max_size=8),
    board=st.floats(1000, 6000),
    curve=st.sampled_from(["permitted", "indication"]),
)
def test_reach_is_the_inverse_of_the_guided_limits(slopes, board, curve):
    normal = {"normal_service_ms2": [[0, 0.5], [70, 0.35]], "kn_plus": [[0, 6], [100, 3]], "kn_minus": 2}
    data = with_braking(GAMMA | normal, position_error_m=60, national_values=GUIDED) | {
        "rules": {"overlap_m": 50}
    }
    data["line"]["gradients"] = [
        {"from_km": 0.7 * i, "to_km": 0.7 * (i + 1), "permille": slope} for i, slope in enumerate(slopes)
    ]
    model, speeds = brakes(data), np.linspace(0, 45, 16)
    limit = model.limits(board, speeds)[curve]
    assert model.reach(limit, speeds, np.zeros(1), curve) == pytest.approx([board] * 16, abs=1e-5)


def test_missing_guidance_data_is_refused():
    assert "needs normal_service_ms2" in refused(with_braking(LAMBDA, national_values=GUIDED))
    assert "normal_service_ms2, which is missing" in refused(with_braking(LAMBDA | {"kn_plus": 1}))


@pytest.mark.parametrize(
    ("overlap_m", "choice", "noted"), [(50, "national", 1), (200, "national", 0), (50, "calculated", 0)]
)
def test_one_note_says_when_the_national_release_speed_is_the_higher(overlap_m, choice, noted):
    notes = designed(with_braking(LAMBDA, release_speed=choice) | {"rules": {"overlap_m": overlap_m}}).notes
    assert ["as low as 4.0 km/h" in note for note in notes] == [True] * noted
