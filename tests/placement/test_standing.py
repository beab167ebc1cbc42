"""No-stop zones and restarts: where no train may be held."""

from itertools import count, islice
from math import inf
from random import Random

import pytest

import designer
from designer.blocking.railway import Railway
from designer.robustness.signalled import Signalled
from tests.checks.support import boards, checked
from tests.reference.blocking import Reference
from tests.reference.cases import span
from tests.reference.exhaustive import Exhaustive
from tests.reference.rules import boards_of, fixed_equipment
from tests.reference.small_cases import small_case
from tests.reference.standing import Standing
from tests.support import designed, example, mirrored, refused

CROSSING = {"from_km": 3.7, "to_km": 3.9, "reason": "level crossing"}


def crossing(**rules):
    return example("faults/level-crossing") | {"rules": {"no_stop_zones": [CROSSING], **rules}, "systems": {}}


def subjects(result):
    return [finding.subject for finding in result.findings if finding.check == "rule"]


@pytest.mark.parametrize("turned", [False, True])
def test_no_board_holds_the_train_on_a_level_crossing(turned):
    for data, inside in [(example("faults/level-crossing"), True), (crossing(), False)]:
        kms = [b.km for b in designed(mirrored(data) if turned else data).layout.boards]
        assert any(3.7 < (8 - km if turned else km) < 4.64 for km in kms) == inside


@pytest.mark.parametrize(("km", "found"), [(3.7, False), (3.701, True), (4.639, True), (4.64, False)])
def test_a_check_finds_such_a_board(km, found):
    result = checked(crossing(), {"boards": boards(0, km, 7.9)})
    assert subjects(result) == ["no_stop_zone"] * found
    if found:
        assert "level crossing" in result.findings[0].message
        assert result.findings[0].remedy == "move it to km 3.700 or km 4.640"


def test_a_fixed_board_there_is_a_note_and_a_kept_one_an_obstacle():
    result = designed(crossing(fixed_boards=boards(4)), verify=True)
    assert result.compliant
    assert result.verification.passed
    for notes in (result.notes, result.verification.notes):
        assert any("km 4.000" in note and "level crossing" in note for note in notes)
    kept = designed(crossing(), keep=designer.Layout(boards=boards(4)))
    assert not kept.compliant
    assert [obstacle.km for obstacle in kept.obstacles] == [4]


def test_only_the_trains_that_run_there_count():
    data = example("loop")
    data["rules"] = {"no_stop_zones": [span(15_300, 15_350, track="loop")]}
    layout = boards(0, 13.95, 15.35, 25.9) + boards(15.35, track="loop")
    # The 1,000 m freight train leaves the loop for the main track; the 350 m train is never in the loop.
    for km, found in [(16.349, True), (16.35, False)]:
        assert ("no_stop_zone" in subjects(checked(data, {"boards": layout + boards(km)}))) == found
    data["rules"]["no_stop_zones"] = [span(14_300, 14_350, track="main")]
    for km, found in [(14.699, True), (14.7, False)]:
        assert ("no_stop_zone" in subjects(checked(data, {"boards": layout + boards(km)}))) == found


def test_zones_under_systems_alone_are_named_as_ignored():
    data = example("faults/level-crossing")
    assert any("only under systems" in note for note in designed(data).notes)
    assert not any("only under systems" in n for n in designed(data | {"rules": crossing()["rules"]}).notes)


def test_a_stop_in_a_zone_is_noted():
    data = crossing() | {"scenarios": []}
    data["services"][0]["stops"] = [{"km": 4.5}]
    assert "stands in the no-stop zone" in designer.run(designer.parse_case(data)).notes[0]


def test_an_unknown_track_is_refused():
    assert "rules.no_stop_zones[0].track" in refused(crossing(no_stop_zones=[CROSSING | {"track": "mian"}]))


def test_no_board_stands_where_the_train_could_not_start_again():
    data = crossing(no_stop_zones=[])
    data["line"]["gradients"] = [span(3000, 4000, permille=30)]
    # 0.2 m/s2 lifts it up 20.29 per mille with 0.001 to spare: 500.4 m of its 740 m on the climb.
    for km, found in [(3.5, False), (3.501, True), (4.239, True), (4.24, False)]:
        assert subjects(checked(data, {"boards": boards(0, km, 7.9)})) == ["restart"] * found
    assert not any(3.5 < board.km < 4.24 for board in designed(data).layout.boards)


def test_a_no_board_zone_can_hold_for_one_direction():
    data = example("both-ways") | {"rules": {"no_board_zones": [span(9000, 11_000, direction="down")]}}
    ends = boards(0, 19.9) + boards(0.1, 20, direction="down")
    for direction in ("up", "down"):
        result = checked(data, {"boards": ends + boards(10, direction=direction)})
        assert subjects(result) == ["no_board_zone"] * (direction == "down")


def with_zones(seed, two_way):
    rng, data = Random(-seed), small_case(seed, two_way=two_way)
    size, tracks = round(1000 * data["line"]["tracks"][0]["to_km"]), [t["id"] for t in data["line"]["tracks"]]
    data["rules"]["no_stop_zones"] = [
        span(low := rng.randint(0, size - 10), low + rng.randint(1, 9), track=rng.choice([None, *tracks]))
        for _ in range(rng.randint(1, 3))
    ]
    for zone in data["rules"]["no_board_zones"]:
        zone["direction"] = rng.choice([None, "up", "down"])
    low = rng.randint(20, size - 40)
    data["line"]["gradients"] = [span(low, low + rng.randint(8, 14), permille=rng.choice([-125, 125]))]
    data["trains"].append(data["trains"][0] | {"id": "long", "length_m": 16})
    data["services"].append(rng.choice(data["services"]) | {"id": "long", "train": "long"})
    return designer.parse_case(data)


def with_a_stop(seed):
    rng, data = Random(-seed), small_case(seed, two_way=False)
    service, size = data["services"][0], round(1000 * data["line"]["tracks"][0]["to_km"])
    brake = {"emergency_ms2": 3, "service_ms2": 2.5, "kdry": 1, "kwet": 1}
    braking = {"model": "gamma", "emergency_build_up_s": 0.5, "service_build_up_s": 0.5, **brake}
    data["trains"].append(data["trains"][0] | {"id": "etcs", "braking": braking})
    stops = [{"km": rng.randint(30, size - 30) / 1000}]
    data["services"].append(service | {"id": "stopping", "train": "etcs", "stops": stops})
    data["signalling"] |= {"position_error_m": 0, "national_values": {"v_nvrel_kmh": rng.choice([5, 20])}}
    return designer.parse_case(data)


def solvable(cases, barring, number):
    """Each case that can be solved, with its least cost, and whether the bars raise that."""
    for case in islice(cases, 10 * number):
        problem, free = Exhaustive(case, barring(case)), Exhaustive(case)
        if problem.fixed_cost < (cost := problem.least_cost(problem.required)) < inf:
            yield case, cost, cost > free.least_cost(free.required)
            if not (number := number - 1):
                return


@pytest.mark.long
@pytest.mark.parametrize("two_way", [False, True])
def test_the_least_cost_with_zones_and_climbs_is_that_of_brute_force(two_way):
    cases = (with_zones(seed, two_way) for seed in count())
    solved = list(solvable(cases, lambda case: Standing(case).faults, 30))
    for case, cost, _ in solved:
        result = designer.design(case)
        assert (result.cost, result.optimal, result.compliant) == (cost, True, True), case.name
        assert not any(map(Standing(case).faults, boards_of(result.layout) - fixed_equipment(case)[0]))
    assert len(solved) == 30
    assert sum(dearer for _, _, dearer in solved) >= 5


@pytest.mark.long
def test_the_least_cost_with_approaches_is_that_of_brute_force():
    def barring(case):
        reference = Reference(case)
        return lambda board: reference.slows_a_train(board, clearance_m=0.5)

    solved = list(solvable(map(with_a_stop, count()), barring, 15))
    for case, cost, _ in solved:
        result = designer.design(case)
        assert (result.cost, result.optimal) == (cost, True), case.name
    assert len(solved) == 15
    assert sum(dearer for _, _, dearer in solved) >= 2


def test_under_moving_block_a_zone_on_the_main_track_does_not_hold_a_train_in_the_loop():
    data = example("loop")
    layout = designed(data).layout
    zoned = data | {"rules": {"no_stop_zones": [{"from_km": 15.0, "to_km": 15.2, "track": "main"}]}}
    plain, found = (
        designer.capacity(designer.parse_case(each), layout, system="moving_block").scenarios[2].headway_s
        for each in (data, zoned)
    )
    assert plain <= found < plain + 15


def test_simulated_moving_block_ends_no_authority_at_an_exit_board_in_a_tunnel():
    data = example("plain") | {"scenarios": []}
    data["line"]["stations"] = [{"id": "S", "km": 4.9, "platforms": [span(4800, 5000, track="main")]}]
    data["rules"] = {"exit_board_m": 20, "no_stop_zones": [span(3700, 5900)]}
    railway = Railway(designer.parse_case(data))
    boards = Signalled("moving_block", railway, railway.fixed.equipment).system.equipment.boards
    assert [board for board in railway.fixed.boards if 3_700_000 < board.at < 5_900_000]
    assert not [board for board in boards if 3_700_000 < board.at < 5_900_000]
