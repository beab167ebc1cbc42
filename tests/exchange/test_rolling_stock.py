import pytest

from designer.errors import InputError
from designer.exchange import import_case
from tests.exchange.samples import LOCO, UNIT, WAGON, path_file, stock_file


def imported(*files):
    return import_case(path_file(files[0].parent), files)


def test_vehicles_may_come_from_other_files(tmp_path):
    case = imported(
        stock_file(tmp_path, LOCO, name="loco"),
        stock_file(tmp_path, goods=["wagon", "loco", "wagon"]),
        stock_file(tmp_path, WAGON, name="wagon"),
    )
    assert [(train.id, train.length_m, train.mass_t) for train in case.trains] == [("goods", 50, 140)]


def test_a_formation_prefers_the_vehicles_of_its_own_file(tmp_path):
    case = imported(
        stock_file(tmp_path, UNIT, name="a", short=["unit"]),
        stock_file(tmp_path, UNIT | {"length": 90}, name="b", long=["unit"]),
    )
    assert [train.length_m for train in case.trains] == [50, 90]


def test_a_borrowed_vehicle_must_be_unambiguous(tmp_path):
    files = [stock_file(tmp_path, UNIT | {"length": length}, name=length) for length in (50, 90)]
    with pytest.raises(InputError, match=r"'unit' differs between .*50.yaml and .*90.yaml"):
        imported(stock_file(tmp_path, local=["unit"]), *files)


def test_a_lone_powered_vehicle_is_a_train_and_a_lone_wagon_is_left_out(tmp_path):
    case = imported(stock_file(tmp_path, LOCO, WAGON))
    assert [train.id for train in case.trains] == ["loco"]
    assert "Train loco: this vehicle is in no formation, so it is a train of its own." in case.assumptions
    assert "Left out: vehicles that are in no formation: wagon." in case.assumptions


def test_only_the_first_unit_pulls(tmp_path):
    case = imported(stock_file(tmp_path, UNIT, pair=["unit", "unit"]))
    (train,) = case.trains
    assert (train.length_m, train.mass_t, train.tractive_effort[0].kn) == (100, 200, 150)
    assert "only its first powered vehicle" in " ".join(case.assumptions)


def test_what_a_bare_vehicle_lacks_is_assumed_and_said(tmp_path):
    case = imported(stock_file(tmp_path, WAGON | {"vehicle_type": "traction unit"}))
    (train,) = case.trains
    assert (train.max_kmh, train.service_braking_ms2, train.rotating_mass_percent) == (120, 0.225, 9)
    assert train.tractive_effort[0].kn == pytest.approx(0.2 * 20 * 9.80665)
    for key in ["top speed", "a_braking", "tractive_effort", "mass_traction", "rotation_mass", "air_res"]:
        assert key in " ".join(case.assumptions)


def test_a_misspelt_key_is_reported(tmp_path):
    case = imported(stock_file(tmp_path, UNIT | {"load_limt": 20, "UUID": "1"}))
    assert (
        "Left out: unknown keys in stock.yaml: 'load_limt' (did you mean 'load_limit'?)." in case.assumptions
    )


def test_a_train_given_twice_counts_once_unless_it_differs(tmp_path):
    first = stock_file(tmp_path, UNIT, local=["unit"])
    assert len(imported(first, first).trains) == 1
    with pytest.raises(InputError, match=r"b.yaml:4: there is already another train 'local'"):
        imported(first, stock_file(tmp_path, name="b", local=["unit", "unit"]))


@pytest.mark.parametrize(
    ("vehicles", "formations", "cause"),
    [
        ([UNIT], {"t": ["unti"]}, r"stock.yaml:6: .*unknown vehicle 'unti'; did you mean 'unit'"),
        ([WAGON], {"t": ["wagon"]}, "has no traction unit or multiple unit"),
        ([WAGON], {}, "no train is given"),
        ([UNIT, UNIT | {"mass": 99}], {}, "there is already a vehicle 'unit'"),
        ([UNIT | {"mass_traction": 60_000}], {}, "more than the loaded vehicle weighs"),
        ([UNIT | {"a_braking": 0}], {}, "could not stop"),
        ([UNIT | {"tractive_effort": [[0, 9], [0, 8]]}], {}, "two rows with the same kmh"),
        ([UNIT], {"t": ["unit"] * 300}, r"stock.yaml:4: train 't': length_m: should be less than"),
        ([UNIT], {"t": ["unit"], "t-stopping": ["unit"]}, "there is already a service 't-stopping'"),
    ],
)
def test_bad_stock_is_refused(tmp_path, vehicles, formations, cause):
    with pytest.raises(InputError, match=cause):
        imported(stock_file(tmp_path, *vehicles, **formations))
