import pytest

import designer
from tests.checks.support import boards
from tests.reference.cases import random_case
from tests.support import designed, example


def redesigned(data, kept, **options):
    return designed(data, keep=designer.Layout.model_validate({"boards": kept}), **options)


def test_the_fewest_boards_are_added_and_kept_ones_keep_their_names():
    # Blocks may be 2,673 m long: 3 km takes one more board, 16.9 km six more.
    result = redesigned(example("plain"), [boards(3)[0] | {"name": "Mrk-Line-1"}], verify=True)
    assert len(result.layout.boards) == 3 + 1 + 6
    (kept,) = (board for board in result.layout.boards if board.name == "Mrk-Line-1")
    assert (kept.km, kept.reason) == (3, "kept from the existing layout")
    assert result.verification.passed


@pytest.mark.parametrize("seed", range(12))
def test_part_of_a_least_layout_is_completed_at_the_same_cost(seed):
    data = random_case(seed)
    least = designed(data)
    result = redesigned(data, least.layout.boards[::2])
    assert result.cost == least.cost
    assert {board.name for board in least.layout.boards[::2]} <= {
        board.name for board in result.layout.boards
    }
    assert result.obstacles == ()


def test_an_existing_counter_is_used_for_free():
    layout = {"boards": boards(0), "axle_counters": [{"track": "main", "km": 10.001}]}
    result = designed(example("plain"), keep=designer.Layout.model_validate(layout))
    assert result.cost == 18
    assert 9.951 in [board.km for board in result.layout.boards]


def test_kept_boards_that_leave_no_room_are_named():
    # The headway needs blocks under 340 m, and 390 m cannot be split.
    data = example("plain")
    data["scenarios"][0]["headway_s"] = 78
    result = redesigned(data, boards(1, 5, 5.39, 12, 12.39))
    assert not result.compliant
    assert [obstacle.km for obstacle in result.obstacles] == [5, 5.39, 12, 12.39]
    assert "scenario A" in result.obstacles[0].cause


@pytest.mark.parametrize(
    ("name", "km", "cause"),
    [("halt", 12.5, "tunnel"), ("loop", 14.05, "turnout"), ("loop", 15.52, "min_block_m")],
)
def test_a_kept_board_that_breaks_a_rule_is_named(name, km, cause):
    result = redesigned(example(name), boards(km))
    assert not result.compliant
    assert {obstacle.km for obstacle in result.obstacles} == {km}
    assert any(cause in obstacle.cause for obstacle in result.obstacles)
    assert km in [board.km for board in result.layout.boards]


def test_kept_boards_that_prevent_max_block_are_named():
    data = example("plain") | {"rules": {"max_block_m": 300}}
    result = redesigned(data, boards(1, 5, 5.39))
    assert not result.compliant
    assert [obstacle.km for obstacle in result.obstacles if "max_block_m" in obstacle.cause] == [5, 5.39]
    assert [board.km for board in result.layout.boards if "kept" in board.reason] == [1, 5, 5.39]


def test_a_max_block_that_no_layout_keeps_is_not_blamed_on_kept_boards():
    data = example("halt")
    data["rules"]["max_block_m"] = 1000
    with pytest.raises(designer.InputError, match=r"between km 12\.000 and km 13\.100"):
        redesigned(data, boards(11.85))
