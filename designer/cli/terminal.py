"""Printing for people and for programs. Users' text is never read as markup."""

import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Annotated, Any

import typer

from designer.cli import progress, remarks

if TYPE_CHECKING:
    from rich.console import Console

JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object instead of tables.")]

STYLES = {"met": "green", "within_tolerance": "yellow", "within tolerance": "yellow", "missed": "bold red"}
_UNLIMITED = 400


def _json_pieces(value: Any) -> Iterator[str]:
    """A part at a time: all the words of a large front at once would take gigabytes."""
    data = value if isinstance(value, dict) else value.model_dump(mode="json")
    words = json.JSONEncoder(indent=2, allow_nan=False).iterencode(data)
    while piece := "".join(islice(words, 100_000)):
        yield piece
    yield "\n"


def json_text(value: Any) -> str:
    return "".join(_json_pieces(value))


def print_json(value: Any) -> None:
    for piece in _json_pieces(value):
        progress.end()
        sys.stdout.write(piece)


def console() -> "Console":
    progress.end()
    from rich.console import Console

    # A pipe has no width, and folding a table there would only split its figures.
    width = None if sys.stdout.isatty() else _UNLIMITED
    return Console(markup=False, highlight=False, emoji=False, width=width)


def say(text: str = "", style: str = "") -> None:
    console().print(text, style=style, soft_wrap=True)


def show_notes(notes: Iterable[str]) -> None:
    for text in notes:
        say(f"Note: {remarks.worded(text)}")


def table(title: str, columns: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """A heading that starts with `>` holds figures, which align right."""
    from rich import box
    from rich.table import Table
    from rich.text import Text

    grid = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for column in columns:
        figures = column.startswith(">")
        grid.add_column(column.removeprefix(">"), justify="right" if figures else "left", overflow="fold")
    for row in rows:
        grid.add_row(*(Text(cell, style=STYLES.get(cell, "")) for cell in row))
    say(title, "bold")
    console().print(grid)
    say()


def figure(value: float | None, digits: int = 1) -> str:
    return "" if value is None else f"{round(value, digits) + 0.0:.{digits}f}"
