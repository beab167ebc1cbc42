"""A small scheme as a workbook, to be edited as a user would."""

import openpyxl

import designer
from designer.files.examples import example_files
from designer.files.tables.template import save_template

_DATA = designer.load_case(example_files()["c-overtaking"]).model_dump(mode="json", exclude_unset=True)
_DATA["line"]["gradients"] = [
    {"from_km": 2, "to_km": 6, "permille": 5},
    {"from_km": 6, "to_km": 9, "permille": -5},
]
_DATA["timetable"] = {
    "period_s": 3600,
    "departures": [{"service": "intercity", "at_s": 0}, {"service": "freight", "at_s": 900}],
}
CASE = designer.parse_case(_DATA)


class Book:
    """Its headings are in row 2, and its first rows in row 3."""

    def __init__(self, folder):
        self.path = folder / "c.xlsx"
        save_template(CASE, self.path)
        self.sheets = openpyxl.load_workbook(self.path)

    def __getitem__(self, name):
        return self.sheets[name]

    def cell(self, sheet, heading, row=3):
        if sheet == "settings":
            return next(row[1] for row in self[sheet].rows if row[0].value == heading)
        return self[sheet].cell(row, [cell.value for cell in self[sheet][2]].index(heading) + 1)

    def put(self, sheet, heading, value, code="General", row=3):
        cell = self.cell(sheet, heading, row)
        cell.value, cell.number_format = value, code
        if code == "@" and isinstance(value, str):
            cell.data_type = "s"
        return self

    def add_column(self, sheet, *cells):
        column = self[sheet].max_column + 1
        for row, value in enumerate(cells, 2):
            self[sheet].cell(row, column, value)
        return self

    def save(self):
        self.sheets.save(self.path)
        return self.path

    def load(self):
        return designer.load_case(self.save())
