"""The fixed equipment and the names."""

import pytest

from tests.support import designed, example


def fixed(data):
    layout = designed(data | {"scenarios": []}).layout
    return {(b.track, b.direction, b.km) for b in layout.boards}, {
        (c.track, c.km) for c in layout.axle_counters
    }


def test_ends_and_turnouts():
    boards, counters = fixed(example("loop"))
    assert boards == {("main", "up", km) for km in (0, 13.95, 15.35, 25.9)} | {("loop", "up", 15.35)}
    on_main = {("main", km) for km in (0.05, 14, 14.1, 15.4, 15.5, 25.95)}
    assert counters == on_main | {("loop", 14.1), ("loop", 15.4)}


def test_a_track_gets_boards_only_for_the_directions_that_use_it():
    data = example("loop")
    data["services"] = [{"id": "back", "train": "ET", "direction": "down", "route": ["main"]}]
    assert fixed(data)[0] == {("main", "down", km) for km in (26, 15.55, 14.15, 0.1)}


def test_exit_boards_stand_beyond_each_platform_but_not_off_the_line():
    data = example("both-ways") | {"rules": {"exit_board_m": 80}}
    data["line"]["stations"] = [
        {"id": name, "km": km, "platforms": [{"track": "main", "from_km": km - 0.3, "to_km": km}]}
        for name, km in (("Mid", 10), ("End", 20))
    ]
    added = fixed(data)[0] - fixed(example("both-ways"))[0]
    assert added == {("main", "up", 10.08), ("main", "down", 9.62), ("main", "down", 19.62)}


def test_an_overlap_may_lie_beyond_the_line():
    data = example("plain") | {"rules": {"fixed_boards": [{"track": "main", "direction": "up", "km": 20}]}}
    result = designed(data)
    assert result.layout.axle_counters[-1].km == 19.95
    assert result.cost == len(result.layout.boards) + len(result.layout.axle_counters) == result.lower_bound
    assert "neither listed nor costed" in result.notes[0]
    assert result.worst_margin_s == pytest.approx(3.33, abs=0.02)


def test_names_give_the_nearest_station_and_a_serial():
    data = example("plain")
    data["line"]["stations"] = [{"id": "Lu", "km": 0}, {"id": "Vo", "km": 12}]
    names = [board.name for board in designed(data).layout.boards]
    assert names == [f"Mrk-Lu-{n}" for n in (1, 2, 3)] + [f"Mrk-Vo-{n}" for n in range(1, 7)]


def test_the_pattern_can_be_set_and_names_stay_unique():
    data = example("both-ways") | {
        "rules": {"board_name": "{direction}{serial:03}", "counter_name": "{station}{serial}"}
    }
    data["line"]["stations"] = [{"id": "A", "km": 0}, {"id": "A1", "km": 39}]
    data["scenarios"][0]["headway_s"] = 90
    layout = designed(data).layout
    assert layout.boards[0].name == "up001"
    assert len({counter.name for counter in layout.axle_counters}) == len(layout.axle_counters) > 11
