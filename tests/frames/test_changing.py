import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import designer
from tests.support import example

CASE = designer.parse_case(example("loop"))


@settings(max_examples=25)
@given(st.integers(0, 400), st.floats(50, 900), st.integers(40, 200))
def test_it_is_the_case_of_a_file_edited_so(overlap, length, kmh):
    data = example("loop") | {"rules": {"overlap_m": overlap}}
    data["trains"][1]["length_m"] = length
    data["line"]["speed_limits"][0]["kmh"] = kmh
    changed = CASE.changed(
        {"rules.overlap_m": np.int64(overlap), "trains.EG.length_m": length, "line.speed_limits[0].kmh": kmh}
    )
    edited = designer.parse_case(data)
    assert changed == edited
    assert changed.model_dump(exclude_unset=True) == edited.model_dump(exclude_unset=True)
    assert designer.parse_case(example("loop")) == CASE


@pytest.mark.parametrize("name", ["junction", "terminus", "halt", "single-track"])
def test_no_change_gives_the_same_case(name):
    case = designer.parse_case(example(name))
    assert case.changed({}) == case


def test_an_id_is_never_a_row_s_number():
    case = CASE.changed({"scenarios[0].id": "1", "scenarios[2].id": "1.5"})
    changed = case.changed(
        {"scenarios.1.headway_s": 1, "scenarios[1].headway_s": 2, "scenarios.1.5.headway_s": 3}
    )
    assert [scenario.headway_s for scenario in changed.scenarios] == [1, 2, 3]


def test_a_whole_record_or_list_can_be_given_and_none_gives_the_default():
    brakes = {"model": "lambda", "percentage": 90, "position": "freight_P"}
    changed = CASE.changed(
        {
            "trains.EG.braking": brakes,
            "trains.EG.braking.percentage": 80,
            "scenarios": CASE.scenarios[:1],
            "scenarios.A.tolerance_s": None,
        }
    )
    assert (changed.trains[1].braking.percentage, brakes["percentage"]) == (80, 90)
    assert [(scenario.id, scenario.tolerance_s) for scenario in changed.scenarios] == [("A", 0)]


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("rules.overlap_m", -1, "rules.overlap_m: should be greater than or equal to 0"),
        ("rules.overlap_m", np.nan, "not NaN"),
        ("rules.overlap", 1, "unknown key 'overlap'; did you mean 'overlap_m'?"),
        ("rules.overlap", None, "unknown key 'overlap'"),
        ("rule.overlap_m", 1, "unknown key 'rule'; did you mean 'rules'?"),
        ("trains.EGG.length_m", 1, "trains: unknown id 'EGG'; did you mean 'EG'?"),
        ("trains.EG.braking.percentage", 100, "trains[1].braking.percentage: "),
        ("services.freight.train", "none", "services[2].train: unknown train 'none'"),
        ("trains[2].length_m", 1, "trains: has no row [2]: it has 2"),
        ("disturbances[0].train", "EG", "disturbances: has no row [0]"),
        ("line.speed_limits.0.kmh", 1, "line.speed_limits: has no ids"),
        ("line[0]", 1, "line: is not a list"),
        ("name.first", 1, "name: is one value"),
        ("rules..overlap_m", 1, "is not a path"),
        ("", 1, "is not a path"),
    ],
)
def test_a_bad_change_is_refused_by_name(path, value, message):
    with pytest.raises(designer.InputError) as caught:
        CASE.changed({path: value})
    assert message in str(caught.value)
