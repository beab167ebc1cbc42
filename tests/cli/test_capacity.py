import json

import pytest

import designer
from designer.cli import main
from designer.files.examples import LAYOUTS, example_files
from tests.capacities.support import even_blocks, with_timetable
from tests.reports.support import figures_in
from tests.support import example, saved

CASE = str(example_files()["utrecht-den-bosch"])
LONG, SHORT = map(str, example_files(LAYOUTS).values())


def test_json_is_the_library_s(capsys):
    assert main(["capacity", CASE, LONG, "--system", "ns54", "--json"]) == 0
    expected = designer.capacity(designer.load_case(CASE), designer.load_layout(LONG), system="ns54")
    assert json.loads(capsys.readouterr().out) == expected.model_dump(mode="json")


def test_systems_and_layouts_side_by_side(capsys):
    assert main(["capacity", CASE, LONG, SHORT, "--compare", "--within", "10", "--details"]) == 0
    out = capsys.readouterr().out
    assert out.count(LONG) == out.count(SHORT) == 5
    assert all(text in out for text in ("Least cycle", "Busiest sections", "Virtual boards"))


def test_strict_fails_on_a_conflict(tmp_path):
    data = with_timetable(example("plain"), 900, ("through", 0), ("through", 60))
    files = saved(tmp_path, data), saved(tmp_path, even_blocks(2000), "layout.yaml")
    assert (main(["capacity", *files]), main(["capacity", *files, "--strict"])) == (0, 1)


@pytest.mark.long
def test_the_report_has_the_compressed_stairs(tmp_path):
    page = tmp_path / "report.html"
    assert main(["report", CASE, "--compare", SHORT, "-o", str(page)]) == 0
    stairs = [
        f
        for label, f in figures_in(page.read_text(encoding="utf-8")).items()
        if label.startswith("Compressed")
    ]
    assert [len(figure["data"]) for figure in stairs] == [11] * 6


def test_a_named_part_and_the_limits_of_nodes(capsys):
    arguments = ["capacity", CASE, LONG, "--part", "Gdm", "--strict", "--details"]
    assert main(arguments) == 0
    out = capsys.readouterr().out
    assert all(words in out for words in ("Gdm: least cycle", "throats", "platform tracks"))
    assert main([*arguments, "--throat-limit", "5"]) == 1
