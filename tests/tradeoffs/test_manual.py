"""The worked example of the manual, against its closed form and against the program."""

import re
from math import ceil, floor

import pytest

import designer
from tests.support import ROOT, designed, example

SPEED = 200 / 3.6
FIXED_S = 8 + (SPEED / (2 * 0.7) + 8 + 5) + (50 + 350) / SPEED + 4
LONGEST_M = (120 - FIXED_S) * SPEED
WITH_ROOM = example("plain") | {"rules": {"section_tolerance": 0.2}}


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def test_the_method():
    for figure in (f"{FIXED_S:.1f} s", f"{floor(LONGEST_M):,} m", f"{floor(0.8 * LONGEST_M):,} m"):
        assert figure in page("design.md")
    assert len(designed(example("plain")).layout.boards) == ceil(19_900 / LONGEST_M) + 1 == 9
    assert len(designed(WITH_ROOM).layout.boards) == ceil(19_900 / (0.8 * LONGEST_M)) + 1 == 11


def test_the_front():
    rows = re.findall(r"^\| (\d+) \| (\d+) \| (-?[\d.]+) \|", page("tradeoff.md"), re.MULTILINE)
    front = {
        p.boards: p for p in designer.tradeoff(designer.parse_case(example("plain")), exact_only=True).front
    }
    assert len(rows) == 6
    for boards, cost, margin_s in ((int(a), int(b), float(c)) for a, b, c in rows):
        assert front[boards].cost == cost
        assert front[boards].worst_margin_s == pytest.approx(margin_s, abs=0.05)
        assert 120 - FIXED_S - 19_900 / (boards - 1) / SPEED == pytest.approx(margin_s, abs=0.07)


def test_the_front_with_section_tolerance():
    front = designer.tradeoff(designer.parse_case(WITH_ROOM), exact_only=True).front
    assert [point.boards for point in front if 8 <= point.boards <= 11] == [8, 11]
    assert f"longer headway, {FIXED_S + 19_900 / 7 / 0.8 / SPEED:.0f} s" in page("tradeoff.md")
