import codecs

import pytest

from designer.errors import InputError
from designer.exchange import import_case
from tests.exchange.samples import UNIT, path_file, stock_file


def imported(folder, rows):
    return import_case(path_file(folder, rows), stock_file(folder, UNIT))


def profile(case):
    return (
        [(row.from_km, row.to_km, row.kmh) for row in case.line.speed_limits],
        [(row.from_km, row.to_km, row.permille) for row in case.line.gradients],
    )


def test_a_row_holds_to_the_next_and_the_last_only_marks_the_end(tmp_path):
    case = imported(tmp_path, [[500, 80, 0], [1000, 80, 5], [2000, 120, 5], [3000, 40, -9]])
    assert profile(case) == ([(0.5, 2, 80), (2, 3, 120)], [(1, 3, 5)])


def test_falling_positions_run_down_with_resistance_uphill_for_the_train(tmp_path):
    case = imported(tmp_path, [[3000, 80, 5], [2000, 120, -2], [0, 40, 9]])
    assert profile(case) == ([(0, 2, 120), (2, 3, 80)], [(0, 2, 2), (2, 3, -5)])
    assert {service.direction for service in case.services} == {"down"}
    assert [stop.km for stop in case.services[1].stops] == [3, 0]


def test_a_row_keeps_what_it_leaves_out(tmp_path):
    rows = [
        {"position": 0, "speed": 80},
        {"position": 0, "resistance": 3},
        {"position": 1000, "speed": 100},
        {"position": 2000, "resistance": -4},
        {"position": 3000, "speed": 10},
    ]
    assert profile(imported(tmp_path, rows)) == ([(0, 1, 80), (1, 3, 100)], [(0, 2, 3), (2, 3, -4)])


@pytest.mark.parametrize(
    ("first", "expected", "said"),
    [
        ({"speed": 60}, ([(0, 1, 60), (1, 2, 90)], [(1, 2, 2)]), "level until"),
        ({"resistance": 2}, ([(0, 2, 90)], [(0, 2, 2)]), "90 km/h, holds from there"),
    ],
)
def test_what_the_first_row_leaves_out_is_an_assumption(tmp_path, first, expected, said):
    rest = [{"position": position, "speed": 90, "resistance": 2} for position in (1000, 2000)]
    case = imported(tmp_path, [{"position": 0, **first}, *rest])
    assert profile(case) == expected
    assert said in " ".join(case.assumptions)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([[0, 80, 0], [900, 80, 0], [500, 80, 0]], r"path.yaml:9: .*\[2\]: position 500 turns back"),
        ([[0, 80, 0], [900, 80, 0], [900, 60, 0]], "position 900 is given twice"),
        ([[0, 80], [900, 80]], r"should be a row \[position, speed, resistance\]"),
        ([[0, 80, float("nan")], [900, 80, 0]], "resistance: should be a finite number"),
        ([[0, "fast", 0], [900, 80, 0]], "speed: should be a number, not 'fast'"),
        ([{"position": 0, "resistance": 1}, {"position": 900, "resistance": 1}], "no row gives a speed"),
        ([{"position": 0, "speed": 80}, {"position": 0, "resistance": 1}], "has zero length"),
    ],
)
def test_bad_rows_are_refused(tmp_path, rows, cause):
    with pytest.raises(InputError, match=cause):
        imported(tmp_path, rows)


def test_one_of_several_paths_must_be_chosen(tmp_path):
    files = path_file(tmp_path, ids=("north", "south")), stock_file(tmp_path, UNIT)
    assert import_case(*files, path="south").name == "Path south"
    with pytest.raises(InputError, match="choose one with --path: north, south"):
        import_case(*files)
    with pytest.raises(InputError, match="did you mean 'south'"):
        import_case(*files, path="suoth")


def test_swapped_files_are_named_as_such(tmp_path):
    with pytest.raises(InputError, match="this is a rolling-stock file, but the line needs a running-path"):
        import_case(stock_file(tmp_path, UNIT), path_file(tmp_path))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [("2022.05", "2031.01", "should be 2022.05 or 2024.07, not '2031.01'"), ("https", "ftp", "is not known")],
)
def test_an_unknown_header_is_refused(tmp_path, old, new, cause):
    file = path_file(tmp_path)
    file.write_text(file.read_text().replace(old, new))
    with pytest.raises(InputError, match=cause):
        import_case(file, stock_file(tmp_path, UNIT))


def test_a_file_saved_on_windows_reads_the_same(tmp_path):
    line, stock = path_file(tmp_path), stock_file(tmp_path, UNIT)
    plain = import_case(line, stock)
    line.write_bytes(codecs.BOM_UTF16_LE + line.read_text().replace("\n", "\r\n").encode("utf-16-le"))
    assert import_case(line, stock) == plain
