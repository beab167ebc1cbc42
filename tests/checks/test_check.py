import pytest

import designer
from designer.files.examples import example_files
from tests.checks.support import boards, checked, layout_of
from tests.reference.cases import random_case
from tests.support import designed, example, mirrored

V = 200 / 3.6


@pytest.mark.parametrize("name", example_files())
def test_shipped_designs_pass(name):
    result = designer.design(designer.load_case(example_files()[name]), verify=True)
    assert result.verification.findings == ()
    assert result.verification.spare_boards == ()


@pytest.mark.long
@pytest.mark.parametrize("seed", range(100, 140))
def test_a_design_passes_exactly_when_it_is_compliant(seed):
    result = designed(random_case(seed), verify=True)
    assert result.verification.passed == result.compliant
    assert {finding.check for finding in result.verification.findings} <= {"headway"}
    assert [s.headway_s for s in result.verification.scenarios] == [s.headway_s for s in result.scenarios]


ONE_WAY = [example("halt"), mirrored(example("loop")), *(random_case(s, directions=["up"]) for s in range(4))]


@pytest.mark.parametrize("data", ONE_WAY)
def test_no_placed_board_of_a_least_layout_can_be_taken_out(data):
    for scenario, reached in zip(data["scenarios"], designed(data).scenarios, strict=True):
        scenario |= {"tolerance_s": 0, "headway_s": max(reached.required_s, reached.headway_s + 0.001)}
    everything = designed(data).layout.boards
    placed = [board for board in everything if not board.fixed]
    assert placed
    for gone in placed:
        assert not checked(data, {"boards": [board for board in everything if board != gone]}).passed


def test_a_missed_headway_has_its_place_figures_and_remedy():
    result = checked(example("plain"), {"boards": boards(0, 2, 4, 7, 9.5, 12, 14.5, 17.3, 19.9)})
    (finding,) = result.findings
    assert (finding.check, finding.subject, finding.km, finding.limit) == ("headway", "A", 4, 120)
    assert finding.measured == pytest.approx(120 + (3000 - 2673.2) / V, abs=0.01)
    assert "3000 m block from Mrk-Line-3 to Mrk-Line-4" in finding.message


def test_within_tolerance_passes():
    data = example("plain")
    data["scenarios"][0]["tolerance_s"] = 15
    result = checked(data, {"boards": boards(0, 3, 6, 9, 12, 15, 18, 19.9)})
    assert (result.passed, result.scenarios[0].status) == (True, "within_tolerance")


def test_the_cascade_goes_board_after_board():
    # Blocks that are each 10 s shorter than the next.
    step = round(10 * V)
    kms = [0, 1, 2.5, 4, 5.5, 7, 8.5, 10, 11.5, 13.5 - step / 1000, 15.5 - step / 1000, 17.5, 18.7, 19.9]
    data = example("plain")
    data["scenarios"][0] |= {"from_km": 11.6, "to_km": 17.4}
    result = checked(data, {"boards": boards(*kms)})
    (cascade,), reached = result.cascades, result.scenarios[0].headway_s
    assert cascade.unhindered
    assert cascade.simulated_headway_s == pytest.approx(reached, abs=0.02)
    assert [board.km for board in cascade.boards] == pytest.approx(kms[10:7:-1])
    assert [reached - board.hindered_at_s for board in cascade.boards] == pytest.approx([1, 11, 21])
    assert [board.hindered_at_s - board.brakes_at_s for board in cascade.boards] == pytest.approx([5] * 3)
    losses = [run.time_lost_s for run in cascade.runs]
    assert losses[:6] == [0] * 6
    assert 0 < losses[10] < losses[20] < losses[30]


def test_spare_boards_are_those_that_can_go():
    data, kms = example("plain"), [0, 1, 2.5, 5, 7.5, 10, 12.5, 15, 16, 17.5, 19.9]
    result = checked(data, {"boards": boards(*kms)})
    can_go = [i for i in range(1, 10) if checked(data, {"boards": boards(*kms[:i], *kms[i + 1 :])}).passed]
    assert result.spare_boards == tuple(f"Mrk-Line-{i + 1}" for i in can_go) == ("Mrk-Line-2", "Mrk-Line-9")
    assert result.passed


def test_movement_authority_against_the_closed_form():
    data = example("loop")
    data["scenarios"] = [
        data["scenarios"][2] | {"leader": "through", "measure": "departure", "headway_s": 28}
    ]
    ahead = [15.55, 15.9, 16.5, 17.5, 19, 21, 23, 25.9]
    result = checked(data, {"boards": boards(0, 13.95, 15.35, *ahead) + boards(15.35, track="loop")})
    (check,) = result.authority_checks
    assert (check.passed, check.headway_s, check.margin_m) == (True, 28, 100)
    assert len(check.extensions) >= 4
    for extension in check.extensions:
        next_km = ahead[ahead.index(extension.km) + 1]
        time = (1000 * next_km + 400 - 15_500) / V + 12 - 1
        speed = 0.2 * (time - 28)
        assert (extension.time_s, extension.speed_kmh) == pytest.approx((time, 3.6 * speed), abs=0.06)
        assert extension.authority_m == pytest.approx(1000 * extension.km - 15_300 - speed**2 / 0.4, abs=0.05)
        assert extension.braking_distance_m == pytest.approx(29 * speed + speed**2 / 0.9, abs=0.05)


def test_a_missing_counter_lengthens_the_headway():
    data = example("loop")
    layout = designed(data).layout.model_dump()
    beyond = [counter for counter in layout["axle_counters"] if counter["km"] > 15.5]
    layout["axle_counters"] = [counter for counter in layout["axle_counters"] if counter != beyond[1]]
    result = checked(data, layout)
    assert {f.check for f in result.findings if f.subject == "C-start"} == {"headway"}
    assert result.scenarios[2].headway_s > result.scenarios[2].required_s + 10
    assert result.cascades[2].simulated_headway_s == pytest.approx(result.scenarios[2].headway_s, abs=0.05)


def test_a_scenario_with_a_margin_gets_the_authority_check():
    data = example("plain")
    data["scenarios"][0]["ma_margin_m"] = 150
    result = checked(data, layout_of(data))
    spare = min(extension.spare_m for extension in result.authority_checks[0].extensions)
    assert spare == pytest.approx(150 + V * (1 + result.scenarios[0].margin_s), abs=0.2)


def test_missing_end_boards_do_not_flatter_the_headway():
    result = checked(example("plain"), {"boards": boards(9, 10)})
    assert result.scenarios[0].headway_s > 240
    assert "missing board" in result.scenarios[0].critical_block.to_board
