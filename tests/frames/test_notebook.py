import re
import runpy
from xml.etree import ElementTree

import pytest

import designer
from designer.files.results.notebook import MOST_ROWS
from tests.frames.studies import STUDIES, case, layout, result_of
from tests.reports.conftest import browser, opened  # noqa: F401
from tests.support import ROOT

ODD = r"<img src=x onerror=alert(1)> $a$ \(b\) `c` &amp;"


def tree_of(result):
    html = result._repr_html_().replace("<details open>", '<details open="">').replace("&hellip;", "...")
    return ElementTree.fromstring(f"<page>{html}</page>")


def words(element):
    return "".join(element.itertext())


def oddly_named():
    return designer.design(case().changed({"name": ODD, "scenarios.A.id": ODD, "assumptions": [ODD]}))


@pytest.mark.parametrize("name", STUDIES)
def test_every_table_with_rows_is_shown_and_the_page_is_small(name):
    result = result_of(name)
    shown = [words(title) for title in tree_of(result).iterfind(".//summary/b")]
    assert shown == [table for table, frame in result.tables().items() if len(frame)]
    assert len(result._repr_html_()) < 150_000


@pytest.mark.parametrize(
    ("name", "verdict"),
    [
        ("design", "Compliant, and every check passes. Cost "),
        ("design that misses", "Not compliant. Missed: A. "),
        ("design for a timetable", "Not compliant. "),
        ("check", "Not compliant. Findings: "),
        ("tradeoff", "The cheapest compliant layout costs "),
        ("capacity", "Occupancy under etcs_l2: "),
        ("simulate", "Mean delay "),
        ("report", "Compliant: every check passes"),
    ],
)
def test_the_verdict_and_the_notes_are_shown(name, verdict):
    tree = tree_of(result := result_of(name))
    assert words(tree.find(".//strong")).startswith(verdict)
    assert set(getattr(result, "notes", ())) <= {words(item) for item in tree.iterfind(".//*[@open]/ul/li")}


def test_a_failed_verification_is_not_called_compliant():
    result = result_of("design").model_copy(update={"verification": result_of("check")})
    assert words(tree_of(result).find(".//strong")).startswith("Fails its verification")


def test_a_long_table_is_cut_and_says_so():
    tree, frame = tree_of(layout()), layout().tables()["schedule"]
    rows = tree.findall(".//tbody/tr")
    assert [float(words(row[list(frame).index("km")])) for row in rows] == list(frame.km[:MOST_ROWS])
    assert f'{len(frame) - MOST_ROWS} more rows in .tables()["schedule"]' in words(tree)


def test_users_text_is_neither_markup_nor_a_formula():
    tree = tree_of(oddly_named())
    assert {words(element) for element in (tree.find(".//h4"), tree.findall(".//li")[-1])} == {ODD}
    assert not tree.findall(".//img")
    # MathJax looks for a formula within one run of text.
    assert {run for run in tree.itertext() if re.search(r"[$\\`]", run)} == {"$", "\\", "`"}


@pytest.mark.long
def test_a_browser_shows_it(opened):  # noqa: F811
    page = opened(f"<!doctype html><meta charset=utf-8>{oddly_named()._repr_html_()}")
    assert page.get_by_role("cell", name=ODD, exact=True).first.is_visible()
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert not (cell := page.get_by_role("cell", name="worst_margin_s")).is_visible()
    page.get_by_text("summary", exact=True).click()
    assert cell.is_visible()


@pytest.mark.long
def test_the_trade_study(tmp_path, monkeypatch):
    script = ROOT / "docs" / "examples" / "trade_study.py"
    assert f"```python\n{script.read_text()}```" in (ROOT / "docs" / "notebooks.md").read_text(
        encoding="utf-8"
    )
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    (tmp_path / "case.yaml").write_bytes((ROOT / "cases" / "a-line.yaml").read_bytes())
    boards = runpy.run_path(str(script))["boards"]
    assert (tmp_path / "trade-study.png").read_bytes().startswith(b"\x89PNG")
    # Better brakes never need more boards, and nor does a longer headway.
    assert boards.diff().max().max() <= 0 > boards.diff(axis="columns").max().max()
    assert boards.max().max() > boards.min().min()
