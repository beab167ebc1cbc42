"""Tables of delays as they come from a control centre."""

from datetime import time
from unicodedata import normalize

import openpyxl
import pytest

import designer
from designer.files.encoding import decode
from tests.files.noting import notes_taken

DELAYS = [7 * i + i * i for i in range(1, 13)]


def read(path, text=None):
    if text is not None:
        path.write_text(text, encoding="utf-8")
    with notes_taken() as notes:
        return designer.load_observations(path), "\n".join(notes)


def test_one_service_in_many_spellings(tmp_path):
    names = ["Århus IC", "århus  ic", normalize("NFD", "ÅRHUS IC"), "Århus IC"] * 3
    rows = "".join(f"{name},{delay}\n" for name, delay in zip(names, DELAYS, strict=True))
    observations, notes = read(tmp_path / "d.csv", "service,delay_s\n" + rows)
    (group,) = designer.fit(observations).groups
    assert (group.service, group.observations) == ("Århus IC", 12)
    assert "are taken for one service" in notes


def test_empty_cells_and_other_columns_are_passed_over(tmp_path):
    rows = "".join(f"2024-05-01;IC;{delay / 10}\n".replace(".", ",") for delay in DELAYS)
    rest = "2024-05-02;IC;\n2024-05-03;IC;n/a\n2024-05-04;;3\n;Total;119,6\nSource: control centre\n"
    observations, notes = read(tmp_path / "d.csv", "Date;Service;Delay (min)\n" + rows + rest)
    assert [row.delay_s for row in observations] == pytest.approx([6 * delay for delay in DELAYS])
    for part in ("'Date' is not read", "rows 14 to 15: passed", "row 16: passed", "rows 17 to 18: passed"):
        assert part in notes


def test_a_workbook_with_a_cover_a_gap_and_a_mean(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = "Punctuality in May"
    sheet = book.create_sheet("May")
    for value in ["delay_s", time(0, 0, 45), None, time(0, 2, 5), "=AVERAGE(A2:A4)"]:
        sheet.append([value])
    book.save(tmp_path / "d.xlsx")
    observations, notes = read(tmp_path / "d.xlsx")
    assert [row.delay_s for row in observations] == [45, 125]
    for part in ("sheet Sheet is not read", "row 3: passed over, as a value is empty", "row 5: passed over"):
        assert part in notes


@pytest.mark.parametrize(
    ("heading", "cells", "meant"),
    [
        ("delay_s", "00:45 02:10 -00:30", [45, 130, -30]),
        ("delay_s", "00:01:30 01:05:00", [90, 3900]),
        ("Arrival delay (min)", "1,5 2 1.5E+001", [90, 120, 900]),
        ("delay_s", "(11.3) 4.5- 7", [-11.3, -4.5, 7]),
        ("Delay (hh:mm)", "00:04 01:10", [240, 4200]),
        ("Delay (mm:ss)", "00:04 00:10", [4, 10]),
        ("delay_s", "00:04 00:10", "is ambiguous"),
        ("Delay", "4 10", "needs its unit"),
        ("running_time_s", "400 410", "needs either delay_s"),
    ],
)
def test_forms_of_delay(heading, cells, meant, tmp_path):
    text = "\n".join([heading, *cells.split()])
    if isinstance(meant, str):
        with pytest.raises(designer.InputError, match=meant):
            read(tmp_path / "d.csv", text)
    else:
        assert [row.delay_s for row in read(tmp_path / "d.csv", text)[0]] == meant


@pytest.mark.parametrize("text", ["Zürich, Málaga, Besançon", "5 ‰ \u2013 20 °C", "Kraków, Köln"])
def test_text_that_reads_the_same_in_the_windows_code_pages(text):
    with notes_taken() as notes:
        assert decode(text.encode("cp1250"), "d.csv") == text
    assert not notes


@pytest.mark.parametrize(
    ("text", "page"),
    [("Košice\r\n", "cp1250"), ("Šumperk\r\n", "cp1250"), ("Malmö\r", "mac_roman"), ("Gävle\r\n", "cp850")],
)
def test_a_rare_code_page_leaves_a_note(text, page):
    with notes_taken() as notes:
        assert decode(text.encode(page), "d.csv") == text
    assert repr(text.strip()) in notes[0]


def test_cyrillic_is_not_taken_for_latin():
    with pytest.raises(designer.InputError, match="ambiguous"):
        decode("Дон".encode("cp1251"), "d.csv")
