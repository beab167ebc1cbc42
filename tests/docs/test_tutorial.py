"""The tutorial is followed as written: its cells are typed, its commands run, its output compared."""

import re
import shlex

import openpyxl
import pytest

import designer
from designer.cli import main
from tests.support import ROOT, example

STEP = re.compile(
    r"into `(?P<book>\S+)`, and save it:\n\n.*\n.*\n(?P<cells>(?:\|.*\n)+)"
    r"|^> sigdesign (?P<command>.*)\n(?P<shown>(?:[^>`\n].*\n|\n)*)",
    re.MULTILINE,
)


def type_in(path, rows):
    book = openpyxl.load_workbook(path)
    for row in rows.splitlines():
        sheet, cell, text = (each.strip() for each in row.split("|")[1:4])
        book[sheet][cell] = float(text) if re.fullmatch(r"-?[\d.]+", text) else text
    book.save(path)


def test_the_tutorial(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    text = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    steps = list(STEP.finditer(text))
    assert len(steps) == text.count("> sigdesign") + text.count("| Sheet |")
    for step in steps:
        if step["book"]:
            type_in(step["book"], step["cells"])
            continue
        assert main(shlex.split(step["command"])) == ("Checks failed" in step["shown"]), step["command"]
        out, err = capsys.readouterr()
        assert err == ""
        printed = iter(out.splitlines())
        assert all(line in printed for line in step["shown"].splitlines()), out
    assert designer.load_case("scheme.xlsx").title_block.revision == "A"
    (board,) = (
        b for b in designer.design(designer.load_case("scheme.xlsx")).layout.boards if b.name == "Mrk-Lo-3"
    )
    assert f"stands at km {board.km}," in text
    assert f"from km {board.min_km} to {board.max_km}," in text
    (further,) = re.findall(r"`sigdesign (template --from .*?)`", text)
    assert main(shlex.split(further)) == 0


def test_the_worked_headway():
    data = example("plain")
    data["trains"] = [
        designer.load_case(ROOT / "cases" / "c-overtaking.yaml").trains[0].model_dump(exclude_unset=True)
    ]
    data["services"][0]["train"] = "IC"
    layout = designer.Layout(
        boards=[{"track": "main", "direction": "up", "km": km} for km in (*range(0, 20, 2), 19.9)]
    )
    (scenario,) = designer.check(designer.parse_case(data), layout).scenarios
    (figure,) = re.findall(r"\*\*([\d.]+)\*\*", (ROOT / "docs" / "headways.md").read_text(encoding="utf-8"))
    assert scenario.headway_s == pytest.approx(float(figure), abs=0.05)
