"""Stops at platforms, and equipment on its track."""

import openpyxl
import pytest

import designer
from tests.checks.support import boards, checked
from tests.reference.cases import span
from tests.support import designed, example, refused


def with_platforms(*stops):
    data = example("both-ways") | {"scenarios": []}
    data["line"]["stations"] = [
        {"id": "A", "km": 5.1, "platforms": [span(5000, 5400, track="main", name="A1")]},
        {"id": "B", "km": 12.1, "platforms": [span(12_000, 12_300, track="main")]},
    ]
    for service in data["services"]:
        service["stops"] = list(stops)
    return data


def ran(data):
    return designer.run(designer.parse_case(data))


@pytest.mark.parametrize(
    "stop", [{"platform": "A1"}, {"station": "A", "platform": "a1"}, {"station": "A", "platform": "main"}]
)
def test_a_train_stands_at_the_far_end_of_its_platform_in_either_direction(stop):
    result = ran(with_platforms(stop))
    assert [(s.stops[0].km, s.stops[0].station) for s in result.services] == [(5.4, "A"), (5.0, "A")]
    assert result.notes == ()


@pytest.mark.parametrize(
    ("stop", "message"),
    [
        ({"platform": "A2"}, "services[0].stops[0].platform: unknown platform 'A2'; did you mean 'A1'?"),
        ({"platform": "main"}, "2 platforms on the route answer to 'main', at A, B"),
        ({"station": "B", "platform": "A1"}, "unknown platform 'A1'"),
        ({"km": 5, "platform": "A1"}, "give km or platform, not both"),
    ],
)
def test_a_platform_that_is_not_clear_is_refused(stop, message):
    assert message in refused(with_platforms(stop))


def test_a_platform_off_the_route_is_refused_and_a_stop_beside_none_is_noted():
    data = example("loop")
    data["line"]["stations"][0]["platforms"] = [span(14_500, 14_900, track="loop")]
    data["services"][1]["stops"] = [{"station": "Lo"}]
    assert "stands at none of the platforms of Loop" in ran(data).notes[0]
    data["services"][1]["stops"] = [{"station": "Lo", "platform": "loop"}]
    assert "this route does not run" in refused(data)


def test_a_train_longer_than_its_platform_is_noted():
    notes = ran(with_platforms({"station": "B", "platform": "main"})).notes
    assert ["50 m of its 350 m off the platform of B" in note for note in notes] == [True, True]


def test_a_station_s_headway_is_measured_where_the_train_stops_at_its_platform():
    data = with_platforms({"platform": "A1", "dwell_s": 60})
    data["services"][1] = {"id": "through", "train": "ET", "direction": "up", "route": ["main"]}
    scenario = {"case": "B_start", "leader": "through", "follower": "out", "headway_s": 200}
    data["scenarios"] = [scenario | {"id": "a", "station": "A"}, scenario | {"id": "b", "at_km": 5.4}]
    by_station, by_km = designed(data).scenarios
    assert by_station.headway_s == by_km.headway_s


def test_a_platform_at_the_end_of_the_line():
    result = designed(example("faults/platform-at-end"), verify=True)
    assert all(0 <= piece.km <= 8 for piece in (*result.layout.boards, *result.layout.axle_counters))
    assert result.verification.passed
    for notes in map(" ".join, (result.notes, result.verification.notes)):
        assert "110 m of its 240 m off the platform" in notes
        assert "(km 0.100), fixed by the end of track 'main', stands inside the platform" in notes


def test_a_saved_layout_with_a_counter_off_its_track_opens_and_is_a_finding():
    data = example("faults/platform-at-end")
    layout = designed(data).layout.model_dump()
    layout["axle_counters"] += ({"track": "main", "km": -0.05},)
    assert [(f.subject, f.km) for f in checked(data, layout).findings] == [("off_track", -0.05)]
    kept = designed(data, keep=designer.Layout.model_validate(layout))
    assert min(counter.km for counter in kept.layout.axle_counters) == 0.05
    assert "km -0.050 is off track 'main', and is left out" in kept.notes[-1]


def test_no_board_is_placed_with_its_counter_beyond_the_end():
    data = example("plain") | {"rules": {"fixed_boards": boards(20), "min_block_m": 0, "max_block_m": 80}}
    assert max(counter.km for counter in designed(data | {"scenarios": []}).layout.axle_counters) <= 20
    data["rules"]["max_block_m"] = 45
    assert "no board may stand in the last overlap of the track" in refused(data | {"scenarios": []})


def test_the_sheet_no_stop_zones_still_holds_those_of_moving_block(tmp_path):
    data = example("faults/level-crossing")
    data["rules"] = {"no_stop_zones": [span(1000, 1100)]}
    designer.save_case(case := designer.parse_case(data), tmp_path / "case.xlsx")
    book = openpyxl.load_workbook(tmp_path / "case.xlsx")
    assert "level crossing" in [cell for row in book["no_stop_zones"].values for cell in row]
    assert "rules_no_stop_zones" in book.sheetnames
    assert designer.load_case(tmp_path / "case.xlsx") == case
