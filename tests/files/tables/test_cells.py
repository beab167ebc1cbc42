"""A cell means what the spreadsheet shows."""

import csv
import shutil
import subprocess
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import designer
from designer.files.numbers import number
from designer.files.tables.formats import as_shown
from designer.files.tables.sheet import Shown, Unreadable
from tests.files.tables.books import CASE

MILE = 1.609344
DAY = 86400
# By key: the cell's value, its format, and what it means in the key's unit.
FORMATTED = {
    "km": [
        (2000, '0"+"000', 2),
        (2000, "0+000", 2),
        (12345.6, r"0\+000.0", 12.3456),
        (12345.25, r'"km "0\+000', 12.34525),
        (50, "0+000", 0.05),
        (-1500, "0+000", -1.5),
        (12250, "0.000,", 12.25),
        (12250, '0.0," km"', 12.25),
        (12250, '0"."000', 12.25),
        (12250, '#,##0 "m"', 12.25),
        (12.25, '"km "0.0', 12.25),
        (12.25, "0", 12.25),
        (800, '[>=1000]0.0," km";0" m"', 0.8),
        (1800, '[>=1000]0.0," km";0" m"', 1.8),
        (2, '0.00 "miles"', 2 * MILE),
        (-2.5, "0.0_);[Red](0.0)", -2.5),
        (0, '_-* #,##0_-;-* #,##0_-;_-* "-"_-;_-@_-', 0),
        (1250, r"#\ ##0", 1250),
    ],
    "kmh": [(100, '0 "mph"', 100 * MILE), (100, r"General\ \m\p\h", 100 * MILE), (160, '0" km/h"', 160)],
    "permille": [
        (0.005, "0.0%", 5),
        (5, '0.0"‰"', 5),
        (5, "0.0‰", 5),
        (0.5, '0.0"%"', 5),
        (-5, "+0.0;-0.0;0", -5),
        (200, '"1 in "0', 5),
        (-200, '"1 in "0" R";"1 in "0" F"', -5),
        (0.005, "# ???/???", 5),
        (time(1, 50), "h:mm", 20),
    ],
    "dwell_s": [
        (4, '0 "min"', 240),
        (240, '0 "s"', 240),
        (240 / DAY, "mm:ss", 240),
        (4.5 / DAY, "mm:ss.0", 4.5),
        (3660 / DAY, "[mm]:ss", 3660),
        (240 / DAY, "[s]", 240),
        (240 / DAY, "hh:mm:ss", 240),
        (3723 / DAY, "[h]:mm:ss", 3723),
        (165 / DAY, "h:mm", 165),
        (time(4, 0), "h:mm", 240),
    ],
}
TYPED = {
    "km": [("12+250", 12.25), ("km 12.25", 12.25), ("12250 m", 12.25), ("1m 40ch", 1.5 * MILE)],
    "kmh": [("160kph", 160), ("160 KM/H", 160), ("100 mph", 100 * MILE), ("25 m/s", 90)],
    "permille": [
        *[("1 in 200", 5), ("1:200", 5), ("-1 in 200", -5), ("1 in 200 F", -5), ("1 in -125", -8)],
        *[("0,5 %", 5), ("5‰", 5), ("5 mm/m", 5), ("Level", 0), ("\u22125", -5), ("\u20135", -5)],
    ],
    "dwell_s": [
        *[("4 min", 240), ("1,5 min", 90), ("2½ min", 150), ("2 min 30 s", 150), ("2'45\"", 165)],
        *[("45 sec", 45), ("0:45", 45), ("1:30 h", 5400), ("0:04 min", 4), ("0:04:00", 240)],
    ],
}
SHOWN_IN_PART = ("0", "0.0_);[Red](0.0)", '_-* #,##0_-;-* #,##0_-;_-* "-"_-;_-@_-', "h:mm")
"""Their text drops digits, or is not what one would type."""
WHERE = {"km": "stations", "kmh": "speed_limits", "permille": "gradients", "dwell_s": "stops"}


def column_of(book, key):
    """Every form of the key at once, since a workbook is slow to save."""
    sheet, forms = book[WHERE[key]], FORMATTED[key]
    first = [cell.value for cell in sheet[3]]
    for row, (value, code, _) in enumerate(forms, 3):
        for column, cell in enumerate(first, 1):
            sheet.cell(row, column, cell)
        if key == "km":
            book.put("stations", "id", "Lo" if row == 3 else f"S{row}", row=row)
        if key == "permille":
            book.put("gradients", "from_km", row, row=row).put("gradients", "to_km", row + 1, row=row)
        book.put(WHERE[key], key, value, code, row)


def read_columns(case):
    line = case.line
    tables = [line.stations, line.speed_limits, line.gradients, case.services[1].stops]
    return {key: [getattr(row, key) for row in rows] for key, rows in zip(WHERE, tables, strict=True)}


MEANT = {key: pytest.approx([meant for *_, meant in forms]) for key, forms in FORMATTED.items()}


def test_number_formats(book):
    for key in FORMATTED:
        column_of(book, key)
    assert read_columns(book.load()) == MEANT


@pytest.mark.long
@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_number_formats_as_libreoffice_saves_and_shows_them(book, tmp_path):
    for key in FORMATTED:
        column_of(book, key)
    command = ["soffice", f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", "--headless"]
    every_sheet_as_shown = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,true,false,false,-1"
    for kind, folder in (("xlsx", "saved"), (every_sheet_as_shown, "shown")):
        subprocess.run(
            [*command, "--convert-to", kind, "--outdir", tmp_path / folder, book.save()], check=True
        )
    assert read_columns(designer.load_case(tmp_path / "saved" / "c.xlsx")) == MEANT
    for key, forms in FORMATTED.items():
        with (tmp_path / "shown" / f"c-{WHERE[key]}.csv").open(encoding="utf-8") as file:
            rows = list(csv.DictReader(file.readlines()[1:]))
        for row, (_, code, meant) in zip(rows, forms, strict=True):
            if code not in SHOWN_IN_PART:
                assert float(number(row[key], key, {"."}, ".")) == pytest.approx(meant, abs=0.051), code


@settings(max_examples=500, derandomize=True, deadline=None)
@given(
    st.one_of(
        st.floats(allow_nan=False, allow_infinity=False), st.integers(-(10**7), 10**7), st.floats(-2, 2)
    ),
    st.lists(
        st.sampled_from([*'0#?,.%;+-/:\\_*@"[]ehmsdy ', '"km"', "[h]", "[>1]", "General", "E+"]), max_size=9
    ),
)
def test_no_format_makes_a_workbook_unreadable(value, code):
    assert isinstance(
        as_shown(value, "".join(code), datetime(1899, 12, 30)), int | float | Shown | Unreadable
    )


@pytest.mark.parametrize(
    ("key", "text", "meant"), [(k, *form) for k, forms in TYPED.items() for form in forms]
)
def test_units_as_typed(key, text, meant):
    assert float(number(text, key, set(), ".")) == pytest.approx(meant)


@settings(max_examples=200, derandomize=True)
@given(st.integers(0, 99_999_999), st.integers(0, 86_399))
def test_every_spelling_of_a_value_agrees(metres, seconds):
    for text in (f"{metres // 1000}+{metres % 1000:03}", f"{metres} m", f"km {metres / 1000:.4f}"):
        assert float(number(text, "km", set(), ".")) == pytest.approx(metres / 1000, abs=1e-9)
    clock = f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    for text in (clock, f"{seconds // 60} min {seconds % 60} s"):
        assert float(number(text, "at_s", set(), ".")) == seconds


@pytest.mark.parametrize(
    ("key", "value", "code", "message"),
    [
        ("dwell_s", time(0, 4), "hh:mm", "'00:04' is ambiguous: write 4 s .* or 4 min"),
        ("dwell_s", "00:04", "@", "'00:04' is ambiguous"),
        ("dwell_s", time(2, 45), "mm:ss", "shows 45:00 but holds 2:45:00"),
        ("dwell_s", 240, "hh:mm", "shows a time of day but holds the number 240"),
        ("dwell_s", datetime(2024, 1, 2, 0, 4), "yyyy-mm-dd hh:mm", "should be a length of time"),
        ("kmh", 160, '0 "km"', "is in km, but should be in km/h"),
        ("kmh", 160, ";;;", "holds 160, but its format shows nothing"),
        ("kmh", "tbc", "General", "should be a number"),
        ("dwell_s", "=4*60", "@", "format the cell as General"),
        ("km", 1250, "0+00", "three digits"),
    ],
)
def test_what_cannot_be_told_is_refused_with_its_cell(book, key, value, code, message):
    with pytest.raises(designer.InputError, match=f"sheet {WHERE[key]}, row 3, column .*{message}") as caught:
        book.put(WHERE[key], key, value, code).load()
    assert len(caught.value.problems) == 1


@pytest.mark.parametrize(
    ("first", "second", "code", "meant"),
    [
        (time(7, 0), time(7, 30), "hh:mm", (25200, 27000)),
        (time(7, 0), time(8, 30), "h:mm", (25200, 30600)),
        (time(7, 0), time(7, 30, 15), "hh:mm", (25200, 27015)),
        (time(11, 50), time(12, 20), "h:mm AM/PM", (42600, 44400)),
        (time(0, 0), time(0, 30), "hh:mm", (0, 1800)),
        (time(0, 7), time(0, 37), "mm:ss", (420, 2220)),
        (timedelta(hours=23.75), timedelta(hours=24.25), "[h]:mm", (85500, 87300)),
        (datetime(2024, 5, 1, 23, 45), datetime(2024, 5, 2, 0, 15), "dd/mm/yyyy hh:mm", (85500, 87300)),
        (datetime(2024, 5, 1, 7), datetime(2024, 5, 1, 7, 30), "hh:mm", (25200, 27000)),
        (700, 730, '00":"00', (25200, 27000)),
        ("07:00", "07:30", "@", (25200, 27000)),
        ("7:00", "7:30 am", "@", (25200, 27000)),
        ("00:00", "00:30", "@", (0, 1800)),
        ("1/5/2024 7:00", "1/5/2024 7:30", "@", (25200, 27000)),
        ("0:00", "12:30", "@", (0, 750)),
        ("7:00:00", "7:30", "@", (25200, 27000)),
        (0, "15:00", "@", (0, 900)),
        (0, "00:15", "@", None),
        ("07:00", "09:30", "@", None),
        (time(0, 0), time(12, 30), "h:mm", None),
        ("1/5/2024 23:50", "2/5/2024 0:10", "@", None),
    ],
)
def test_departures(book, first, second, code, meant):
    book.put("departures", "at_s", first, code).put("departures", "at_s", second, code, row=4)
    if meant:
        assert tuple(departure.at_s for departure in book.load().timetable.departures) == meant
    else:
        with pytest.raises(designer.InputError, match=r"sheet departures, row 4, column B: .* is ambiguous"):
            book.load()


@pytest.mark.parametrize(
    ("value", "code", "meant"),
    [(time(1, 0), "h:mm", 3600), ("30:00", "@", 1800), (time(2, 0), "h:mm:ss", 7200), ("2:00", "@", None)],
)
def test_the_period(book, value, code, meant):
    book.put("settings", "timetable.period_s", value, code)
    if meant:
        assert book.load().timetable.period_s == meant
    else:
        with pytest.raises(designer.InputError, match="is ambiguous"):
            book.load()


def test_a_doubtful_time_is_read_with_a_note(book, caplog):
    assert book.put("scenarios", "headway_s", time(2, 20), "h:mm").load() == CASE
    assert caplog.messages == [
        f"note: {book.path}, sheet scenarios, row 3, column E: '2:20' is read as minutes and seconds, 140 s"
    ]


def test_a_gradient_that_may_have_been_taken_for_a_time_gets_a_note(book, caplog):
    book.put("gradients", "permille", 260 / 1440).put("gradients", "permille", 0.1 + 0.2, row=4).load()
    (message,) = caplog.messages
    assert "row 3, column C: 0.1806 ‰ is also what a spreadsheet makes of 1:200" in message


def test_names_are_as_shown_and_money_is_a_number(book):
    book.put("scenarios", "id", 7, "000").put("scenarios", "id", 2, '"H"0', row=4)
    book.put("settings", "costs.marker_board", 4000, "[$£-809]#,##0.00")
    book.put("settings", "costs.axle_counter", 9000, '0,"k"')
    book["settings"].append(["title_block.date", date(2024, 5, 1)])
    book.cell("settings", "title_block.date").number_format = "d mmmm yyyy"
    case = book.load()
    assert [scenario.id for scenario in case.scenarios] == ["007", "H2"]
    assert (case.costs.marker_board, case.costs.axle_counter, case.title_block.date) == (
        4000,
        9000,
        "1 May 2024",
    )


def test_the_amounts_of_a_distribution_are_in_its_unit(book):
    sheet = book.sheets.create_sheet("disturbances")
    kinds = ["dwell_s", "running_percent"]
    sheet.append([f"{kind}.{key}" for kind in kinds for key in ("distribution", "mean", "probability")])
    sheet.append(["exponential", "1.5 min", 0.3, "exponential", 0.05, None])
    sheet["C2"].number_format = sheet["E2"].number_format = "0%"
    (row,) = book.load().disturbances
    assert (row.dwell_s.mean, row.dwell_s.probability, row.running_percent.mean) == (90, 0.3, 5)


def test_the_1904_date_system(book):
    book.sheets.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
    book.put("departures", "at_s", time(7, 0), "hh:mm").put("departures", "at_s", time(7, 30), "hh:mm", 4)
    assert [departure.at_s for departure in book.load().timetable.departures] == [25200, 27000]


def test_half_minutes_of_a_working_timetable(book):
    book.put("departures", "at_s", "07:05½", "@").put("departures", "at_s", "07:35", "@", row=4)
    book.sheets.save(book.path)
    assert [each.at_s for each in designer.load_case(book.path).timetable.departures] == [25530, 27300]
    book.put("departures", "at_s", "07:05.5", "@").sheets.save(book.path)
    with pytest.raises(designer.InputError, match="ambiguous among times of day"):
        designer.load_case(book.path)


@pytest.mark.parametrize(("value", "code"), [("0705", "@"), (705, "0000"), ("7.05", "@")])
def test_a_time_of_day_without_its_colon_gets_a_note(value, code, book, caplog):
    book.put("departures", "at_s", value, code).sheets.save(book.path)
    designer.load_case(book.path)
    assert "row 3, column B: is read as seconds" in caplog.text
