import re
from collections import defaultdict

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import designer
from designer.network.network import Network
from designer.supplier.balises import balise_groups
from tests.reference.walking import SIGNS, mm
from tests.schedules.support import before, boards_at, network, networks, plain, walker_of, with_rules
from tests.support import example

RING = {"joints": [{"track": "main", "end": "to", "other": "main", "other_end": "from"}]}


def kms(case, layout):
    return [group.km for group in balise_groups(Network(case), layout)]


def ways_back(walker, board, metres):
    return walker.ways(
        (board.track, mm(board.km), -SIGNS[board.direction]), lambda _, run: run >= metres * 1000
    )


def test_without_a_rule_there_is_no_group_and_no_note():
    result = designer.schedules(plain(), boards_at(1, 5))
    assert result.balise_groups == ()
    assert "balise" not in " ".join(result.notes)


def test_a_plain_line_by_hand():
    case = plain({"balise_groups": before(300, 50), "max_balise_gap_m": 1800})
    # Gaps of 700, 250, 3,750, 250 and 5,050 m: the third and the last are divided in three.
    assert kms(case, boards_at(1, 5)) == [0.7, 0.95, 2.2, 3.45, 4.7, 4.95, 6.633, 8.317]


def test_the_group_nearer_its_board_keeps_its_place():
    layout = boards_at({"km": 5, "name": "A"}, {"km": 4.658, "direction": "down", "name": "B"})
    groups = designer.schedules(plain({"balise_groups": before(300, 50)}), layout).balise_groups
    assert [(g.km, [(d.board, d.distance_m, d.rule_m) for d in g.serves]) for g in groups] == [
        (4.708, [("B", 50, 50), ("A", 292, 300)]),
        (4.95, [("A", 50, 50), ("B", 292, 300)]),
    ]
    assert len(kms(plain({"balise_groups": before(300, 50), "balise_merge_m": 7}), layout)) == 4


def test_a_group_off_the_line_is_named_in_a_note():
    result = designer.schedules(
        plain({"balise_groups": before(50, 300)}), boards_at({"km": 0.1, "name": "A"})
    )
    assert [group.km for group in result.balise_groups] == [0.05]
    assert any("not placed there: 300 m before A." in note for note in result.notes)


def test_a_ring():
    assert kms(plain({"balise_groups": before(300)}, RING), boards_at(0.1)) == [9.8]
    filled = kms(plain({"balise_groups": before(300), "max_balise_gap_m": 2500}, RING), boards_at(0.1))
    assert filled == [2.3, 4.8, 7.3, 9.8]
    assert len(kms(plain({"max_balise_gap_m": 2500}, RING), boards_at(0.1))) == 4


def test_a_ring_with_no_group_has_no_bound():
    tracks = [{"id": name, "from_km": 0, "to_km": 10} for name in ("main", "other")]
    case = plain({"balise_groups": before(50)}, RING | {"tracks": tracks})
    notes = designer.schedules(case, boards_at({"km": 5, "track": "other"})).notes
    assert any("run round by track 'main'" in note for note in notes)


@pytest.mark.long
@networks
def test_groups_stand_where_a_walk_back_from_each_board_ends(name):
    case, layout = network(name)
    result = designer.schedules(
        with_rules(case, balise_groups=before(6, 300, 1100), balise_merge_m=0), layout
    )
    walker, expected = walker_of(case, result.boards), set()
    for board, metres in ((board, metres) for board in result.boards for metres in (6, 300, 1100)):
        for run, path in ways_back(walker, board, metres):
            if (over := run - metres * 1000) >= 0:
                track, at, sign = path[-1][0]
                expected.add((walker.place(track, at - sign * over), board.name, metres))
    groups = result.balise_groups
    assert {(walker.place_of(g), d.board, d.distance_m) for g in groups for d in g.serves} == expected
    assert len({g.name for g in groups}) == len({walker.place_of(g) for g in groups}) == len(groups)


def holds_its_rules(name, metres, merge, gap):
    case, layout = network(name)
    case = with_rules(case, balise_groups=before(*metres), balise_merge_m=merge, max_balise_gap_m=gap)
    result = designer.schedules(case, layout)
    walker, duties = walker_of(case, result.boards, result.balise_groups), defaultdict(set)
    for group in result.balise_groups:
        duties[walker.place_of(group)] |= {
            (d.board, d.rule_m, round(d.distance_m * 1000)) for d in group.serves
        }
    for board, wanted in ((board, wanted) for board in result.boards for wanted in metres):
        for length, path in ways_back(walker, board, wanted + merge):
            run, met = 0, [(walker.place_of(board), 0)]
            for (track, at, _), start, _ in path:
                met.append((walker.place(track, at), run := run + abs(at - start)))
            served = [run for place, run in met if (board.name, wanted, run) in duties.get(place, ())]
            assert length < wanted * 1000 or any(abs(run - wanted * 1000) <= merge * 1000 for run in served)

    def unread(path):
        """A way over a slip also passes a group that stands where it lands, which no step ends at."""
        runs = [0]
        for (track, at, _), start, _ in path:
            runs += [0] * (walker.place(track, start) in duties)
            runs[-1] += abs(at - start)
        return max(runs)

    starts = [(g.track, mm(g.km)) for g in result.balise_groups]
    starts += [(track, at) for track, ends in walker.ends.items() for at in ends.values()]
    longest = max(
        unread(path)
        for start in starts
        for sign in (1, -1)
        for _, path in walker.ways((*start, sign), lambda state, _: walker.place(*state[:2]) in duties)
    )
    assert gap is None or longest <= gap * 1000
    stated = re.search(r"can run (\d+) m without passing.* or ([\d.]+) m", " ".join(result.notes))
    accuracy = case.signalling.national_values.q_nvlocacc_m
    assert float(stated[1]) == pytest.approx(longest / 1000, abs=0.5)
    assert float(stated[2]) == pytest.approx(accuracy + 5 + 0.05 * longest / 1000, abs=0.051)


@networks
def test_every_way_has_its_groups_and_no_long_gap(name):
    holds_its_rules(name, (50, 300), 40, 700)


def test_a_group_at_the_centre_of_a_slip():
    holds_its_rules(1, {150}, 0, 450)


@settings(max_examples=60)
@given(
    st.integers(0, 19),
    st.sets(st.sampled_from([0, 6, 50, 150, 300, 420, 900]), max_size=3),
    st.sampled_from([0, 12, 100]),
    st.sampled_from([None, 450, 1800]),
)
def test_so_under_any_rules(seed, metres, merge, gap):
    holds_its_rules(seed, metres if metres or gap else [50], merge, gap)


@pytest.mark.parametrize(("error_m", "noted"), [(66.9, True), (67, False)])
def test_the_position_error_is_that_of_the_widest_spacing(error_m, noted):
    case = plain({"max_balise_gap_m": 1000}, signalling={"position_error_m": error_m})
    notes = " ".join(designer.schedules(case, boards_at(5.05)).notes)
    assert (
        ("or 67.0 m" in notes)
        == ("position_error_m to 67, or rules.max_balise_gap_m to 998" in notes)
        == noted
    )


@pytest.mark.parametrize(("metres", "noted"), [(50, False), (51, True)])
def test_the_last_group_is_compared_with_the_case_s(metres, noted):
    notes = " ".join(designer.schedules(plain({"balise_groups": before(metres)}), boards_at(1, 5)).notes)
    assert ("At 2 of 2 boards" in notes) == ("a train can run 51 m" in notes) == noted


def test_design_and_check_have_the_tables_notes_and_the_same_figures():
    bare = designer.parse_case(example("junction"))
    case = with_rules(bare, balise_groups=before(80), max_balise_gap_m=1800)
    design = designer.design(case)
    notes = [n for n in designer.schedules(case, design.layout).notes if "signalling." in n]
    assert len(notes) == 2
    assert {*notes} <= {*design.notes} & {*designer.check(case, design.layout).notes}
    assert design.model_dump(exclude={"notes"}) == designer.design(bare).model_dump(exclude={"notes"})


@pytest.mark.parametrize("name", ["case.xlsx", "case", "case.yaml"])
def test_the_rules_are_saved_and_read(name, tmp_path):
    rules = {"balise_groups": [{"before_board_m": 50, "type": "024"}], "max_balise_gap_m": 900}
    case = plain(rules | {"balise_merge_m": 5, "balise_name": "B{serial:03}"})
    designer.save_case(case, tmp_path / name)
    assert designer.load_case(tmp_path / name).rules == case.rules
    assert designer.schedules(case, boards_at(5)).balise_groups[0].name == "B001"


def test_a_gap_given_in_kilometres_is_refused():
    with pytest.raises(designer.InputError, match=r"rules\.max_balise_gap_m"):
        plain({"max_balise_gap_m": 1.8})
