"""Trains that reverse or end, scissors, and windows across a chainage break."""

import pytest

import designer
from tests.checks.support import boards, checked
from tests.network.test_examples import drawn_to_other_rules
from tests.network.test_topology import joint, network, turnout, verified
from tests.support import designed, example, refused


def short_turn(*scenarios):
    """s0 runs through at 20 m/s. s1 reverses at km 8, and leaves by the branch at km 7."""
    return network(
        {"a": (0, 16), "b": (0, 3)},
        [{"route": ["a"]}, {"route": ["a", "b"], "stops": [{"km": 8, "dwell_s": 120, "reverses": True}]}],
        [{"headway_s": 2000, "at_track": "a"} | row for row in scenarios],
        turnouts=[turnout("P", "a", 7, "down", "b", "from")],
    )


def headways(data):
    return [scenario.headway_s for scenario in verified(data).scenarios]


def test_following_is_measured_where_both_run_the_same_way():
    before, beyond = headways(
        short_turn(*({"case": "B_end", "leader": "s1", "at_km": km} for km in (6, 7.5)))
    )
    assert beyond == pytest.approx(before, abs=0.01)


def test_opposing_is_measured_where_they_run_opposite_ways():
    scenarios = [{"case": case, "follower": "s1", "at_km": 7.4} for case in ("B_start", "opposing")]
    following, opposing = headways(short_turn(*scenarios))
    there_and_back = (600 / 20 + 20 / 1.2) + 120 + (400 / 20 + 20 / 1.6)
    assert opposing - following == pytest.approx(there_and_back, abs=0.01)


def test_a_board_behind_a_reversing_train_is_not_ruled_out():
    data = short_turn({"case": "B_start", "follower": "s1", "at_km": 7.4})
    (loose,) = verified(data).scenarios
    data["scenarios"][0]["headway_s"] = loose.headway_s - 50
    assert verified(data).cost > designed(data | {"scenarios": []}).cost
    assert loose.fixed_by is None


def test_a_train_that_ends_holds_no_block_beyond_its_stop():
    stops = [{"km": 5, "dwell_s": 30, "starts": True}, {"km": 4, "dwell_s": 30, "ends": True}]
    scenarios, closing = [{"case": "D", "headway_s": 200}], [joint("a", "to", "a", "from")]
    result = verified(
        network({"a": (0, 10)}, [{"route": ["a", "a"], "stops": stops}], scenarios, joints=closing)
    )
    assert result.verification.cascades[0].simulated_headway_s == pytest.approx(
        result.scenarios[0].headway_s, abs=0.05
    )
    assert [board for board in result.layout.boards if 4 <= board.km < 4.8]


def test_a_meet_at_the_follower_s_stop_is_on_the_track_that_it_leaves_by():
    data = example("single-track")
    data["services"][1]["stops"] = [{"km": 8.1, "dwell_s": 120}]
    data["scenarios"] = [
        {"id": "m", "case": "opposing", "leader": "up", "follower": "down", "at_km": 8.1, "headway_s": 30}
    ]
    assert verified(data).scenarios[0].critical_block.to_km < 7.5


@pytest.mark.parametrize(("length_km", "parallel"), [(0.1, False), (0.2, True)])
def test_two_crossovers_across_each_other_get_their_diamond(length_km, parallel):
    data = example("terminus")
    for link in data["line"]["crossovers"]:
        link |= {"from_km": 7.2, "to_km": 7.2 + length_km}
    result = designed(data)
    assert any("a diamond is assumed" in note for note in result.notes)
    assert any("one section" in note for note in result.notes) != parallel
    routes = designer.routes(designer.parse_case(data), result.layout).routes
    for lie, conflict in (("reverse", True), ("normal", not parallel)):
        one, other = (route for route in routes if {turnout.lie for turnout in route.turnouts} == {lie})
        assert (one.id in other.conflicts_with) == conflict


def across_a_break(**window):
    data = network(
        {"a": (0, 10), "b": (9, 20)},
        [{"route": ["a", "b"]}],
        [{"case": "A", "headway_s": 120, **window}],
        joints=[joint("a", "to", "b", "from")],
    )
    return data


@pytest.mark.parametrize("chainage", ["a", "b"])
def test_a_window_ends_on_its_own_track(chainage):
    data = across_a_break(at_track="a", from_km=0, to_km=9.5)
    data["line"]["tracks"][1]["chainage"] = chainage
    assert {block.track for block in designed(data, blocks=True).scenarios[0].blocks} == {"a"}


def test_a_window_with_one_limit_runs_on_through_a_break():
    assert designed(across_a_break(from_km=3), blocks=True).scenarios[0].blocks[-1].to_km == 19.9
    assert "give at_track" in refused(across_a_break(from_km=9.5))


def test_keeping_a_layout_that_passes_adds_nothing():
    data = example("plain")
    data["scenarios"][0]["headway_s"] = 400
    rows = [board | {"overlap_m": 0} for board in boards(0, 10, 19.9)]
    layout = {"boards": rows, "axle_counters": [{"track": "main", "km": km} for km in (0.01, 10.01, 19.91)]}
    assert checked(data, layout).passed
    result = designed(data, keep=designer.Layout.model_validate(layout))
    assert (result.cost, result.optimal) == (6, True)


def test_counters_that_are_added_without_proof_are_not_called_optimal():
    data = example("junction")
    kept = designer.Layout.model_validate(drawn_to_other_rules(data))
    data["scenarios"][0]["headway_s"] -= 15
    result = designed(data, keep=kept)
    assert not result.optimal
    assert result.lower_bound == len(kept.boards) + len(kept.axle_counters)
