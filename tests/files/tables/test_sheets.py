"""Headings, footnotes, and what is out of sight: nothing is passed over or used in silence."""

import re

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

import designer
from designer.cli import main
from tests.files.noting import notes_taken
from tests.files.tables.books import CASE


def noted(book):
    """Of a workbook that must still read as the case."""
    with notes_taken() as notes:
        assert book.load() == CASE
    return [text.removeprefix(f"{book.path}, sheet ") for text in notes]


def faults(book):
    with pytest.raises(designer.InputError) as caught:
        book.load()
    return {p.source.removeprefix(f"{book.path}, sheet "): p.cause for p in caught.value.problems}


def test_headings_in_words_and_other_units(book):
    for sheet, key, heading, *cells in [
        ("speed_limits", "kmh", "Speed (km/h)"),
        ("speed_limits", "from_km", "Start [km]"),
        ("speed_limits", "to_km", "To (m)", 24000),
        ("gradients", "permille", "Gradient %", 0.5, -0.5),
        ("stations", "km", "Chainage (km)"),
        ("tracks", "max_kmh", "Max speed\nin km/h"),
        ("trains", "length_m", "Length, km", 0.2, 0.74),
        ("stops", "dwell_s", "Dwell (hh:mm)", "00:04"),
        ("scenarios", "headway_s", "Headway", "2:20", "35 s"),
        ("departures", "at_s", "departure_min", 0, 15),
    ]:
        for row, value in enumerate(cells, 3):
            book.put(sheet, key, value, row=row)
        book.cell(sheet, key, 2).value = heading
    book.put("settings", "timetable.period_s", 60).cell("settings", "timetable.period_s").offset(
        0, -1
    ).value = "Period (min)"
    assert noted(book) == []


def test_a_row_or_a_column_of_units_counts(book):
    book["stops"].insert_rows(3)
    book.put("stops", "km", "[km]").put("stops", "dwell_s", "[min]").put("stops", "dwell_s", 4, row=4)
    book["settings"]["D1"] = "Unit"
    book.put("settings", "timetable.period_s", 1).cell("settings", "timetable.period_s").offset(
        0, 2
    ).value = "h"
    assert noted(book) == ["stops, row 3, column D: dwell_s is read in min, as this cell says"]


@pytest.mark.parametrize(
    ("sheet", "key", "heading", "message"),
    [
        ("stops", "dwell_s", "dwel_s", "did you mean 'dwell_s'"),
        ("stops", "dwell_s", "Dwell", r"needs its unit: write 'Dwell \(s\)' or 'Dwell \(min\)'"),
        ("stops", "dwell_s", "dwell_s (min)", "names two units"),
        ("stops", "dwell_s", "Dwelling (s)", "did you mean 'dwell_s'"),
        ("stops", "dwell_s", "Dwell (peak)", "did you mean 'dwell_s'"),
        ("gradients", "permille", "permille (%)", "names two units"),
        ("speed_limits", "track", "tarck", "did you mean 'track'"),
        ("scenarios", "tolerance_s", "tolerence", "did you mean 'tolerance_s'"),
        ("scenarios", "measure", "mesure", "did you mean 'measure'"),
    ],
)
def test_a_doubtful_heading_is_one_fault(book, sheet, key, heading, message):
    cell = book.cell(sheet, key, 2)
    cell.value = heading
    ((source, cause),) = faults(book).items()
    assert source == f"{sheet}, row 2, column {cell.column_letter}"
    assert re.search(message, cause)


def test_a_direction_is_never_passed_over(book):
    assert (
        "cannot be given by direction" in faults(book.add_column("gradients", "Direction", "up")).popitem()[1]
    )


def test_what_is_passed_over_is_named(book):
    book.add_column("speed_limits", "Source", "drawing 114").add_column("tracks", None, "relaid in 2019")
    book.add_column("stops", "Remarks", "crew change")
    book["gradients"]["A6"] = "Source: survey 2019"
    book["scenarios"]["A6"] = "* to be agreed"
    book["trains"].insert_rows(4)
    book["trains"]["A4"] = "Freight"
    book["trains"].merge_cells("A4:F4")
    book.put("scenarios", "tolerance_s", "-").put("scenarios", "tolerance_s", "-", row=4)
    book.put("speed_limits", "track", "n/a").put("speed_limits", "direction", "\u2013")
    assert noted(book) == [
        "tracks, column F: has no heading, and is not read",
        "speed_limits, row 2, column F: column 'Source' is not read",
        "gradients, row 6: passed over as a footnote, title or total: 'Source: survey 2019'",
        "trains, row 4: passed over as a footnote, title or total: 'Freight'",
        "scenarios, row 6: passed over as a footnote, title or total: '* to be agreed'",
        "speed_limits, row 3, column E: '\u2013' is read as empty",
        "scenarios, row 3, column F, and 1 more: '-' is read as empty",
        "speed_limits, row 3, column D: 'n/a' is read as empty",
    ]


def test_an_unfinished_row_is_no_footnote(book):
    book["scenarios"]["A5"] = "H3 up"
    assert all(source.startswith("scenarios, row 5") for source in faults(book))


def test_what_is_out_of_sight_is_named(book):
    book["tracks"].sheet_state = "hidden"
    book["gradients"].row_dimensions[3].hidden = book["gradients"].row_dimensions[4].hidden = True
    book["stops"].column_dimensions["D"].hidden = book["stops"].column_dimensions["C"].hidden = True
    book.cell("scenarios", "id", 4).font = Font(strike=True)
    book.put(
        "services", "route", CellRichText("main, ", TextBlock(InlineFont(strike=True), "loop, main")), row=4
    )
    assert [text.partition(", and read")[0] for text in noted(book)] == [
        "tracks: is hidden",
        "gradients, rows 3 to 4: hidden or filtered",
        "services, row 4: struck out",
        "stops, column D: hidden",
        "scenarios, row 4: struck out",
    ]


def test_merged_cells(book):
    book["services"].merge_cells("C3:C4")
    assert noted(book) == []
    book["scenarios"].merge_cells("E3:F3")
    assert faults(book) == {
        "scenarios, row 3, column E": "is merged across columns; unmerge it, and fill in each column"
    }


def test_rows_sorted_above_their_headings_are_not_lost(book):
    book["gradients"].move_range("A2:C2", rows=3)
    assert list(faults(book)) == ["gradients, row 3", "gradients, row 4"]


def test_faults_of_every_depth_come_in_one_round(book):
    book.cell("scenarios", "measure", 2).value = "mesure"
    book.put("trains", "length_m", "long").put("tracks", "max_kmh", None, row=4)
    book.put("gradients", "from_km", 5, row=4).put("speed_limits", "to_km", 20)
    book.put("departures", "service", "express")
    book["services"].append(["local", "IC", "up", "main"])
    book["stops"].append(["local", 30, None, 30])
    book["scenarios"].append(["of local", "D", "local", "local", 180])
    book["scenarios"].append(["misfit", "D", "intercity", "freight", 180])
    found = faults(book)
    assert {source: cause[:16] for source, cause in found.items()} == {
        "scenarios, row 2, column I": "unknown column '",
        "trains, row 3, column B": "should be a numb",
        "tracks, row 4": "a loop needs max",
        "departures, row 3, column A": "unknown service ",
        "gradients, row 4": "overlaps row 3 f",
        "speed_limits": found["speed_limits"][:16],
        "stops, row 4": "off the route: t",
        "scenarios, row 6, column B": "the trains do no",
    }


def test_a_study_also_gives_the_faults_that_its_first_would_hide(book, capsys):
    book["services"].append(["local", "IC", "up", "main"])
    book["stops"].append(["local", 30, None, 30])
    book["scenarios"].append(["misfit", "D", "intercity", "freight", 180])
    assert main(["design", str(book.save())]) == 2
    assert re.findall(r"sheet (\w+), row (\d)", capsys.readouterr().err) == [
        ("stops", "4"),
        ("scenarios", "5"),
    ]


@pytest.mark.parametrize(
    ("sheet", "key", "row"),
    [
        *[
            ("tracks", "to_km", 3),
            ("tracks", "from_km", 4),
            ("speed_limits", "kmh", 3),
            ("stations", "km", 3),
        ],
        *[
            ("trains", "max_kmh", 4),
            ("services", "direction", 4),
            ("stops", "km", 3),
            ("stops", "service", 3),
        ],
        *[
            ("settings", "rules.overlap_m", 0),
            ("settings", "timetable.period_s", 0),
            ("departures", "at_s", 3),
        ],
    ],
)
@pytest.mark.parametrize("value", ["x", "#REF!"])
def test_one_bad_cell_is_one_fault(book, sheet, key, row, value):
    cell = book.put(sheet, key, value, row=row).cell(sheet, key, row)
    assert list(faults(book)) == [f"{sheet}, row {cell.row}, column {cell.column_letter}"]


def test_a_cell_of_another_braking_model_is_told_from_a_misspelling(book):
    found = faults(book.put("trains", "braking.model", "lambda"))
    assert found["trains, row 3, column G"] == "is not used by the braking model lambda; leave it out"


def test_a_total_is_no_track(book):
    book["tracks"].append(["Total", 12, 37.2, None, 80])
    assert noted(book) == ["tracks, row 5: passed over as a footnote, title or total: 'Total'"]
    book["stations"].append(["Sum", None, 20])
    with notes_taken() as notes:
        assert book.load().line.stations[1].id == "Sum"
    assert "'Sum' is read as a name" in notes[1]
