"""A grid of cells, whichever kind of file holds it."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Unreadable:
    """A cell that holds no value, such as `#REF!`."""

    cause: str
    date: str = ""
    """As shown, if it is one."""

    def __str__(self) -> str:
        return self.date or self.cause


@dataclass(frozen=True)
class Shown:
    """A number to which its format gives a meaning."""

    text: str
    """As a name."""
    figure: str
    unit: str = ""
    is_exact: bool = True
    """Its point is a decimal point."""
    shows_hours: bool = False
    is_fraction: bool = False
    words: str = ""
    """What the format adds, if that is no unit."""

    def __str__(self) -> str:
        return self.text


@dataclass
class Looks:
    """What a workbook's sheet shows beside its values."""

    is_hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: set[tuple[int, int]] = field(default_factory=set)
    merged: dict[tuple[int, int], int] = field(default_factory=dict)
    """The last column of each cell that is merged across several."""
    summaries: set[int] = field(default_factory=set)
    """Rows with a formula that sums up the column above it."""


@dataclass(frozen=True)
class Sheet:
    """As read: only the cells that hold something, by row and column number."""

    name: str
    source: str
    rows: dict[int, dict[int, Any]]
    file: str
    likely_mark: str = "."
    """The decimal mark that its separator suggests, if any."""
    looks: Looks | None = None

    def at(self, row: int, column: int | None = None) -> str:
        return f"{self.source}, row {row}" + (f", column {letters(column)}" if column else "")


@dataclass(frozen=True)
class Page:
    """To be written."""

    name: str
    headings: list[str]
    rows: list[list[Any]]
    meanings: list[str] = field(default_factory=list)
    """Shown above the headings."""
    title: list[str] = field(default_factory=list)
    """Lines that head a sheet which is made to be printed and handed on."""


def letters(column: int) -> str:
    rest, last = divmod(column - 1, 26)
    return (letters(rest) if rest else "") + chr(ord("A") + last)
