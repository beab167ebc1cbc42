"""Names through a redesign."""

import pytest

import designer
from designer.cli import main
from tests.checks.support import boards
from tests.reference.cases import random_case
from tests.support import designed, example, saved


def pieces(layout):
    return [*layout.boards, *layout.axle_counters]


def place(piece):
    return piece.track, getattr(piece, "direction", None), piece.km


def test_kept_boards_without_names_keep_those_of_their_check():
    kept = designer.Layout(boards=boards(0, 10, 19.9))
    names = {b.km: b.name for b in designed(example("plain"), keep=kept).layout.boards}
    assert [names[km] for km in (0, 10, 19.9)] == ["Mrk-Line-1", "Mrk-Line-2", "Mrk-Line-3"]
    assert len(set(names.values())) == len(names) > 3


def test_a_name_goes_to_a_board_that_moves_a_little_and_is_otherwise_retired():
    kms = [board.km for board in designed(example("plain")).layout.boards]
    rows = boards(kms[1] + 0.3, kms[2] + 0.301, kms[3] - 0.1, kms[3] + 0.2)
    earlier = designer.Layout(boards=[row | {"name": f"Mrk-Line-{i}"} for i, row in enumerate(rows, 1)])
    result = designed(example("plain"), names_from=earlier)
    assert [b.name.removeprefix("Mrk-Line-") for b in result.layout.boards[:5]] == ["5", "1", "6", "3", "7"]
    assert any("Mrk-Line-2, Mrk-Line-4" in note for note in result.notes)
    assert result.scenarios[0].critical_block.from_board in {b.name for b in result.layout.boards}


def test_the_name_of_a_board_taken_out_by_hand_is_not_used_again():
    first = designed(example("plain")).layout
    kept = designer.Layout(boards=[b for b in first.boards if b.fixed])
    data = example("plain")
    data["scenarios"][0]["headway_s"] = 100
    was = {b.name: b.km for b in first.boards}
    for board in designed(data, keep=kept, names_from=first).layout.boards:
        assert abs(was.get(board.name, board.km) - board.km) <= 0.3


@pytest.mark.long
@pytest.mark.parametrize("seed", range(20))
def test_names_change_nothing_else_and_never_pass_to_other_equipment(seed):
    data = random_case(seed)
    first = designed(data).layout
    assert designed(data, names_from=first).layout == first
    for scenario in data["scenarios"]:
        scenario["headway_s"] *= 0.9
    fresh, second = designed(data).layout, designed(data, names_from=first).layout
    assert list(map(place, pieces(second))) == list(map(place, pieces(fresh)))
    old, new = ({piece.name: place(piece) for piece in pieces(layout)} for layout in (first, second))
    assert len(new) == len(pieces(second))
    for name, where in old.items():
        assert where not in new.values() or new[name] == where
        if name in new:
            assert new[name][:2] == where[:2]
            assert abs(new[name][2] - where[2]) <= 0.300001


def test_a_fault_in_the_earlier_layout_names_its_file(tmp_path, capsys):
    earlier = saved(tmp_path, {"boards": boards(1, track="nowhere")}, "earlier.yaml")
    assert main(["design", saved(tmp_path, example("plain")), "--names-from", earlier]) == 2
    assert "earlier.yaml:2: names_from.boards[0].track" in capsys.readouterr().err
