import pytest

import designer
from designer.errors import InputError
from designer.exchange import import_case
from tests.exchange.samples import LOCO, UNIT, path_file, stock_file


def test_each_train_runs_through_and_from_rest_to_rest(tmp_path):
    case = import_case(path_file(tmp_path), stock_file(tmp_path, UNIT), headway_s=150)
    stops = {service.id: [(stop.km, stop.dwell_s) for stop in service.stops] for service in case.services}
    assert stops == {"unit": [], "unit-stopping": [(0, 0), (8, 0)]}
    assert [(s.case, s.leader, s.follower, s.headway_s) for s in case.scenarios] == [
        ("A", "unit", "unit", 150)
    ]


@pytest.mark.parametrize("headway_s", [0, -1, float("nan"), float("inf")])
def test_the_headway_must_be_a_time(tmp_path, headway_s):
    with pytest.raises(InputError, match="the headway should be above 0"):
        import_case(path_file(tmp_path), stock_file(tmp_path, UNIT), headway_s=headway_s)


@pytest.mark.parametrize(
    ("vehicle", "descent", "model", "said"),
    [
        (UNIT, 0, "lambda", "in passenger_P is assumed."),
        (LOCO, 0, "lambda", "in freight_P is assumed."),
        (LOCO, 40, "lambda", "to hold the descent of 40 per mille"),
        (UNIT, 65, "lambda", "to hold the descent of 65 per mille"),
        (UNIT, 120, "simple", "does not cover the descent of 120 per mille"),
        (UNIT | {"speed_limit": 250}, 0, "simple", "does not cover 250 km/h"),
        (UNIT | {"length": 950}, 0, "simple", "does not cover a length of 950 m"),
        (LOCO | {"length": 950}, 0, "lambda", "in freight_P is assumed."),
    ],
)
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("braking", ["simple", "lambda"])
def test_assumed_braking_is_said_and_holds_the_descent(
    tmp_path, vehicle, descent, model, said, sign, braking
):
    rows = [[0, 200, 0], [sign * 3000, 200, -descent], [sign * 6000, 100, 0], [sign * 9000, 100, 0]]
    case = import_case(
        path_file(tmp_path, rows), stock_file(tmp_path, vehicle), headway_s=600, braking=braking
    )
    assert case.trains[0].braking.model == (model if braking == "lambda" else "simple")
    assert any("no ETCS braking data" in note and said in note for note in case.assumptions)
    assert designer.design(case).compliant


@pytest.mark.parametrize("vehicle", [UNIT, LOCO, UNIT | {"speed_limit": 200}, LOCO | {"speed_limit": 25}])
def test_simple_braking_has_the_distances_of_lambda_from_top_speed(tmp_path, vehicle):
    files = path_file(tmp_path), stock_file(tmp_path, vehicle)
    simple, etcs = (
        designer.curves(import_case(*files, braking=model)).trains[0].limits[-1]
        for model in ("simple", "lambda")
    )
    assert simple.permitted_m == pytest.approx(etcs.permitted_m, rel=0.005)
    assert simple.indication_m == pytest.approx(etcs.indication_m, rel=0.005)


def test_a_falling_path_runs_like_its_mirror_image(tmp_path):
    rows = [[0, 60, 0], [1000, 140, 15], [4000, 80, -10], [7000, 80, 0]]
    times = []
    for path in (rows, [[7000 - position, *rest] for position, *rest in rows]):
        case = import_case(path_file(tmp_path, path), stock_file(tmp_path, UNIT))
        times.append([service.running_time_s for service in designer.run(case).services])
    assert times[1] == pytest.approx(times[0])


@pytest.mark.parametrize("length_m", [0.1, 60, 100, 129, 130, 131, 250])
def test_a_very_short_line_designs(tmp_path, length_m):
    case = import_case(path_file(tmp_path, [[0, 40, 0], [length_m, 40, 0]]), stock_file(tmp_path, UNIT))
    assert designer.design(case).compliant


def test_a_train_that_stalls_is_refused_at_its_source(tmp_path):
    line = path_file(tmp_path, [[0, 80, 180], [5000, 80, 0]])
    with pytest.raises(InputError, match=r"stock.yaml:4: .*stalls"):
        import_case(line, stock_file(tmp_path, UNIT))
