"""The report in a browser."""

import designer
from tests.reports.support import assert_all_drawn
from tests.support import example

TAG = "<b>x</b>"
BREAKOUT = "</script><img src=x onerror=alert(1)> &amp; %{x}"


def hover_text(page, plot, name):
    point = page.evaluate(
        """([plot, name]) => {
            const p = document.querySelectorAll('.plot')[plot];
            p.scrollIntoView();
            const t = p.data.find(t => t.name === name), f = p._fullLayout, box = p.getBoundingClientRect();
            const pixel = (axis, value) => axis._offset + axis.l2p(value);
            return [box.x + pixel(f.xaxis, t.x[0]), box.y + pixel(f.yaxis, t.y[0])];
        }""",
        [plot, name],
    )
    page.mouse.move(0, 0)
    page.wait_for_selector(".hovertext", state="detached")
    page.mouse.move(*point, steps=2)
    return page.wait_for_selector(".hovertext").text_content()


def test_every_figure_is_drawn_and_users_text_stays_text(opened):
    data = example("loop") | {"name": BREAKOUT, "assumptions": [BREAKOUT]}
    data["line"]["stations"][0] |= {
        "id": TAG,
        "name": TAG,
        "platforms": [{"track": "main", "from_km": 14.5, "to_km": 15}],
    }
    data["rules"] = {"no_board_zones": [{"from_km": 6, "to_km": 7, "reason": BREAKOUT}]}
    data["services"][1]["id"] = data["scenarios"][2]["leader"] = data["scenarios"][2]["id"] = BREAKOUT
    page = opened(designer.report(designer.parse_case(data)).html)

    assert_all_drawn(page)
    # Schematic, loop, speed, gradient, three stairs, two trains, cascade, front.
    assert page.locator(".plot").count() == 11
    assert page.title() == page.text_content("h1") == BREAKOUT
    assert page.locator("b, img").count() == 0
    assert TAG in page.locator(".annotation-text").all_text_contents()
    assert BREAKOUT in page.locator(".legendtext").all_text_contents()
    assert hover_text(page, 0, "station").startswith(f"{TAG}km 14.750")
    assert hover_text(page, 0, "board facing up").startswith(f"Mrk-{TAG}-")
    assert BREAKOUT in hover_text(page, 0, "spans")


def test_dragging_zooms_and_it_prints(opened):
    page = opened(designer.report(designer.parse_case(example("halt"))).html)
    plot = page.locator(".plot").first
    plot.scroll_into_view_if_needed()
    box, width = plot.bounding_box(), "p => p.layout.xaxis.range[1] - p.layout.xaxis.range[0]"
    before = plot.evaluate(width)
    page.mouse.move(box["x"] + 300, box["y"] + 60)
    page.mouse.down()
    page.mouse.move(box["x"] + 500, box["y"] + 60, steps=5)
    page.mouse.up()
    assert plot.evaluate(width) < before / 3
    assert page.pdf(prefer_css_page_size=True).count(b"/Type /Page\n") > 2
