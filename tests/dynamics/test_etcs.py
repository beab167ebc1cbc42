"""The ETCS curves against the ERA tool and the worked cases, through the code that placement uses."""

import json
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import designer
from designer.dynamics.braking import brakes_of
from designer.dynamics.profile import terrain_of, whole_chainage
from designer.network.spans import Spans
from tests.support import DATA, example, needs_data

NAMES = {
    "EBD": "ebd",
    "SBD": "sbd",
    "EBI": "ebi",
    "SBI": "sbi",
    "W": "warning",
    "P": "permitted",
    "I": "indication",
}
LAMBDA = {"model": "lambda", "percentage": 150, "position": "passenger_P"}
GAMMA = {
    "model": "gamma",
    "emergency_ms2": [[0, 1.2], [120, 1.05]],
    "service_ms2": [[0, 0.9], [100, 0.8]],
    "kdry": [[0, 0.8], [140, 0.75]],
    "kwet": 0.9,
    "emergency_build_up_s": 2,
    "service_build_up_s": 3,
}


def published(name):
    path = DATA / "etcs" / name
    cases = json.loads(path.read_text())["cases"] if path.exists() else []
    return pytest.mark.parametrize("source", cases, ids=lambda case: case["id"])


def brakes(data):
    case = designer.parse_case(data)
    whole = whole_chainage(None, (case.line.tracks[0].start, case.line.tracks[0].end), "up")
    terrain = terrain_of([whole], Spans(case.line.gradients), Spans(case.line.curves))
    return brakes_of(case.trains[0], case.signalling, case.rules.overlap_m, terrain)


def case_of(given):
    train, national, data = given["train"], dict(given["national"]), example("plain")
    rows = given["gradient_per_mille"]
    rows = [*(rows if isinstance(rows, list) else [[0, rows]]), [20_000, 0]]
    data["line"]["gradients"] = [
        {"from_km": start / 1000, "to_km": end / 1000, "permille": value}
        for (start, value), (end, _) in pairwise(rows)
    ]
    if train["kind"] == "lambda":
        braking = {"percentage": train["lambda_pct"], "position": train["brake_position"]}
    else:
        keys = ["emergency_ms2", "service_ms2", "kdry", "kwet", "emergency_build_up_s", "service_build_up_s"]
        theirs = ["a_emergency", "a_service", "kdry", "kwet", "t_emergency_s", "t_service_s"]
        braking = {key: train[their] for key, their in zip(keys, theirs, strict=True)}
    braking |= {key: train[key] for key in ("traction_cut_off_interface", "service_brake_interface")}
    data["trains"][0] |= {
        "length_m": train["length_m"],
        "max_kmh": train["max_speed_kmh"],
        "rotating_mass_percent": train.get("m_rotating_nom_pct"),
        "braking": {"model": train["kind"], "traction_cut_off_s": train["t_traction_cut_off_s"], **braking},
    }
    if kv_int := national.pop("kv_int", None):
        national |= {"kv_int_freight": kv_int, "kv_int_passenger": kv_int}
    data["signalling"] = {
        "specification": given["srs"],
        "position_error_m": given.get("position_error_m", 0),
        "national_values": national,
    }
    data["rules"] = {"overlap_m": given["target"].get("svl_m", 0)}
    return data


@needs_data
@published("era-tool.json")
def test_era_tool(source):
    model, target = brakes(case_of(source["input"])), source["input"]["target"]["location_m"]
    for name, rows in source["expected_m"].items():
        kmh, metres = np.array(rows, float).T
        assert target - model.limits(target, kmh / 3.6, 0, 0.0)[NAMES[name]] == pytest.approx(
            metres, abs=0.25
        )


@needs_data
@published("worked-cases.json")
def test_worked_cases(source):
    given, expected = source["input"], source["expected_m"]["governing"]
    model, speed, target_kmh = (
        brakes(case_of(given)),
        given["speed_kmh"] / 3.6,
        given["target"].get("speed_kmh"),
    )
    limits = model.limits(0, np.array([speed]), given["a_est"], target_kmh and target_kmh / 3.6)
    assert {name: -limits[NAMES[name]][0] for name in expected} == pytest.approx(expected, abs=0.02)
    if target_kmh is None:
        for name in "PI":
            board = model.reach(np.array([-expected[name]]), speed, given["a_est"], NAMES[name])
            assert board == pytest.approx([0], abs=0.02)


def with_braking(braking, **signalling):
    data = example("plain")
    data["trains"][0] |= {"length_m": 400, "max_kmh": 160, "braking": braking}
    data["signalling"], data["rules"] = {"position_error_m": 0, **signalling}, {"overlap_m": 0}
    return data


def at_top_speed(data, **options):
    return designer.curves(designer.parse_case(data), **options).trains[0].limits[-1]


def test_passenger_train_at_160():
    limits = at_top_speed(with_braking(LAMBDA)).model_dump()
    expected = [160, 1384.0, 983.9, 1743.2, 2214.3, 2303.2, 2392.1, 2946.7]
    assert list(limits.values()) == pytest.approx(expected, abs=0.06)


def test_version_3_4_0_indicates_four_seconds_later():
    new, old = (at_top_speed(with_braking(LAMBDA, specification=v)) for v in ("3.6.0", "3.4.0"))
    assert old.permitted_m == new.permitted_m
    assert new.indication_m - old.indication_m == pytest.approx(4 * 160 / 3.6, abs=0.02)


@pytest.mark.parametrize(
    ("braking", "cap"),
    [
        (GAMMA, 0.6),
        (GAMMA | {"position": "freight_P"}, 0.5),
        (GAMMA | {"adhesion_independent_brakes": True}, 0.65),
    ],
)
def test_reduced_adhesion_caps_the_safe_brake(braking, cap):
    national = {"a_nvmaxredadh1_ms2": 0.65, "a_nvmaxredadh2_ms2": 0.6, "a_nvmaxredadh3_ms2": 0.5}
    limits = at_top_speed(with_braking(braking, reduced_adhesion=True, national_values=national))
    assert limits.ebd_m == pytest.approx((160 / 3.6) ** 2 / (2 * cap), abs=0.01)


def test_kv_int_is_interpolated_between_its_sets():
    # The highest emergency deceleration is 0.0075 * 150 + 0.076 = 1.201, a quarter of the way.
    sets = {"kv_int_passenger": 0.6, "kv_int_passenger_b": 1.0, "a_nvp12_ms2": 1.101, "a_nvp23_ms2": 1.501}
    assert at_top_speed(with_braking(LAMBDA, national_values=sets)).ebd_m == pytest.approx(1384.0, abs=0.06)


def test_kdry_follows_the_confidence_level():
    sets = [{"m_nvebcl": 9, "kdry": 0.5}, {"m_nvebcl": 4, "kdry": GAMMA["kdry"]}]
    data = with_braking(GAMMA | {"kdry": None, "kdry_by_confidence": sets}, national_values={"m_nvebcl": 4})
    assert at_top_speed(data) == at_top_speed(with_braking(GAMMA))


@given(
    braking=st.sampled_from([LAMBDA, GAMMA, example("plain")["trains"][0]["braking"]]),
    slopes=st.lists(st.integers(-25, 25), min_size=8, max_size=8),
    board=st.floats(1000, 6000),
    acceleration=st.floats(-1, 1),
    curve=st.sampled_from(["permitted", "indication"]),
)
def test_reach_is_the_inverse_of_the_limits(braking, slopes, board, acceleration, curve):
    data = with_braking(braking, position_error_m=30) | {"rules": {"overlap_m": 80}}
    data["line"]["gradients"] = [
        {"from_km": 0.7 * i, "to_km": 0.7 * (i + 1), "permille": slope} for i, slope in enumerate(slopes)
    ]
    model, speeds = brakes(data), np.linspace(0, 45, 16)
    limit = model.limits(board, speeds, acceleration)[curve]
    assert (np.diff(limit) < 0).all()
    assert model.reach(limit, speeds, np.array(acceleration), curve) == pytest.approx([board] * 16, abs=1e-5)
