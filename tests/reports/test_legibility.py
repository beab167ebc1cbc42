"""Figures and tables that stay readable, whatever the case holds."""

import re

import pytest

import designer
from tests.capacities.support import with_timetable
from tests.reports.support import CASES, assert_all_drawn, figures_in, rows_in, trace
from tests.support import example


def double_line(down="back"):
    data = example("plain")
    data["line"]["tracks"] += [{"id": "other", "from_km": 0, "to_km": 20}]
    data["services"] += [{"id": down, "train": "ET", "direction": "down", "route": ["other"]}]
    return with_timetable(data, 3600, ("through", 0), (down, 1800))


def test_directions_that_share_no_track_have_their_stairs_side_by_side():
    def panes(data):
        figures = figures_in(designer.report(designer.parse_case(data)).html)
        stairs = figures["Compressed timetable under etcs_l2, this layout"]
        return [trace(stairs, name).get("xaxis", "x") for name in ("through", "back")]

    data = double_line()
    assert panes(data) == ["x", "x2"]
    data["services"][1]["route"] = ["main"]
    assert panes(data) == ["x", "x"]


def test_a_long_list_of_inputs_is_a_table():
    zones = [{"from_km": km, "to_km": km + 0.1, "reason": f"bridge {km}"} for km in (3, 5, 7, 9)]
    html = designer.report(designer.parse_case(example("plain") | {"rules": {"no_board_zones": zones}})).html
    assert rows_in(html, "<caption>no_board_zones</caption>")[0] == [
        [str(km), f"{km}.1", f"bridge {km}"] for km in (3, 5, 7, 9)
    ]


def test_a_run_that_starts_at_rest_and_changes_its_kilometres():
    html = designer.report(designer.load_case(CASES / "whole-scheme.yaml")).html
    limit = trace(
        figures_in(html)["Speed profile from track up1 to track down1, as shuttle runs"], "speed limit"
    )
    assert min(limit["x"]) == 0
    assert "up over up1, up2; non-stop, starting at rest." in html
    assert re.search(r"km 101\.2 \(track \w+\) and above only", html)


def test_long_names_stay_on_the_paper(opened):
    data = double_line("The evening train from the harbour")
    data["scenarios"][0]["id"] = "requirement" * 15
    page = opened(designer.report(designer.parse_case(data)).html)
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    assert (
        page.evaluate("Math.max(...[...document.querySelectorAll('table')].map(t => t.offsetWidth))") <= 1000
    )
    diagram = page.get_by_label("Time-distance diagram down")
    name, frame = (diagram.locator(part).first.bounding_box() for part in (".textpoint text", ".nsewdrag"))
    assert frame["x"] < name["x"] < name["x"] + name["width"] < frame["x"] + frame["width"]


@pytest.mark.long
def test_every_chapter_draws_with_scatter_traces_alone(opened):
    """Plotly's other kinds are not set up, since they would freeze the page for seconds."""
    delay = {"distribution": "weibull", "shape": 0.85, "scale": 70}
    data = double_line() | {"disturbances": [{"train": "ET", "entry_delay_s": delay}]}
    html = designer.report(designer.parse_case(data)).html
    figures = figures_in(html)
    assert "Delay by service" in figures
    assert {each["type"] for figure in figures.values() for each in figure["data"]} == {"scatter"}
    page = opened(html)
    assert_all_drawn(page)
    assert page.evaluate("Object.keys(Plotly.PlotSchema.get().traces)") == ["scatter"]
