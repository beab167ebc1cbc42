"""The files that a command writes."""

import os
from contextlib import AbstractContextManager
from itertools import chain, combinations, count, product
from pathlib import Path
from typing import TYPE_CHECKING, Any

from designer.cli import progress
from designer.cli.terminal import json_text
from designer.errors import refusal
from designer.files.output import (
    IS_INPUT,
    TWO_OUTPUTS,
    real,
    refuse_unwritable,
    same_file,
    together,
    write_whole,
)
from designer.files.overwriting import refuse_case, refuse_misnamed
from designer.files.tables.kinds import names_spreadsheet

if TYPE_CHECKING:
    from designer.case import Layout


class Outputs:
    """Made before the study, so that a name that will not do is refused before the wait."""

    def __init__(
        self, *paths: Path | None, inputs: tuple[Path | None, ...], cause: str = IS_INPUT, cases: bool = False
    ) -> None:
        """Only a command that writes `cases` may replace one."""
        self.paths, self._inputs = [path for path in paths if path], [path for path in inputs if path]
        for path in self.paths:
            protect(path, *self._inputs, cause=cause)
            if not cases:
                refuse_case(path)
        for one, other in combinations(self.paths, 2):
            # A folder or a device can take two.
            if same_file(one, other) and (one.is_file() or not one.exists()):
                raise refusal((), TWO_OUTPUTS, str(other))

    def written(self) -> AbstractContextManager[object]:
        """All that is written inside it is written, or nothing."""
        progress.show("writing")
        return together(self._inputs)


def protect(output: Path | None, *inputs: Path | None, cause: str = IS_INPUT) -> None:
    """Refuses an output that would overwrite one of these files, or that cannot be written."""
    if output is None:
        return
    place = real(output)
    # A table in an input folder is an input too.
    places = [place, place.parent] if place.suffix.lower() == ".csv" and os.path.exists(place) else [place]
    if any(same_file(*pair) for pair in product(filter(None, inputs), places)):
        raise refusal((), cause, str(output))
    refuse_unwritable(output)


def refuse_existing(path: Path) -> None:
    """For a command that writes something to start from, unless it is forced."""
    if path.is_file() or (path.is_dir() and any(path.glob("*.csv"))):
        raise refusal((), "exists; add --force to replace it", str(path))


def unused(name: str) -> str:
    """A name to suggest. The plain one may hold a layout with boards that were moved by hand."""
    path = Path(name)
    names = chain([name], (f"{path.stem}-{number}{path.suffix}" for number in count(2)))
    return next(each for each in names if not os.path.exists(each))


def apart_from(output: Path | None, export: Path | None) -> Path | None:
    """`export`, unless `output` is given the same tables anyway."""
    return None if output and export and names_spreadsheet(output) and same_file(output, export) else export


def wants_tables(output: Path | None, export: Path | None) -> bool:
    return bool(export or (output and names_spreadsheet(output)))


def save_result(result: Any, path: Path | None, layout: "Layout | None" = None, data: Any = None) -> None:
    """As tables if the name asks for them, and else `data`, or the result, as JSON."""
    if path and names_spreadsheet(path):
        save_tables(result, path, layout)
    elif path:
        refuse_misnamed(path, "JSON", ".json or .xlsx")
        write_whole(path, json_text(data or result))


def save_tables(result: Any, path: Path | None, layout: "Layout | None" = None) -> None:
    if path:
        from designer.files.tables.export import export_tables

        export_tables(result, path, layout)
