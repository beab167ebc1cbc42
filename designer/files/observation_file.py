"""Observed delays or running times: a table with a row for each."""

import os
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from designer.case.fields import plain_id
from designer.disturbances.observations import FEWEST, Observation
from designer.errors import InputError, some
from designer.files.notes import first_of, note
from designer.files.row_file import read_rows
from designer.files.shapes import is_placeholder
from designer.files.tables.records import Line


def load_observations(path: str | os.PathLike[str]) -> tuple[Observation, ...]:
    """Read a CSV or xlsx table of observed delays or running times. Raises InputError."""
    with opened_observations(Path(path)) as observations:
        return observations


@contextmanager
def opened_observations(path: Path) -> Iterator[tuple[Observation, ...]]:
    """Problems that a fit finds in the observations are given their file and row."""
    rows, document = read_rows(path, Observation, _lacks_value)
    rows = tuple(map(_without_placeholders, rows))
    nameless = [i for i, row in enumerate(rows) if not (row.service or row.train)]
    # Enough of them make the row for all trains. A few are cells that were left empty.
    dropped = set(nameless) if len(nameless) < min(FEWEST, len(rows)) else set()
    if dropped:
        sources = [document.source_of(("rows", i)) for i in nameless]
        note(f"{first_of(sources)}: passed over, as it names no service or train and other rows do")
    kept = [i for i in range(len(rows)) if i not in dropped]
    _note_spellings(rows, path)
    try:
        yield tuple(rows[i] for i in kept)
    except InputError as error:
        raise InputError(
            replace(
                p, source=document.source_of(("rows", *(kept[int(i)] for i in p.place[1:2]), *p.place[2:]))
            )
            if p.place[:1] == ("observations",)
            else p
            for p in error.problems
        ) from None


def _lacks_value(line: Line) -> bool:
    def has(key: str) -> bool:
        return (cell := line.cell((key,))) is not None and not is_placeholder(str(cell))

    def lists(*keys: str) -> bool:
        return any((key,) in line.columns.numbers for key in keys)

    # A column that is missing altogether is a fault, not an empty cell.
    can_tell = lists("delay_s") or (lists("running_time_s") and lists("scheduled_time_s", "least_time_s"))
    is_run = has("running_time_s") and (has("scheduled_time_s") or has("least_time_s"))
    return can_tell and not (has("delay_s") or is_run)


def _without_placeholders(row: Observation) -> Observation:
    blank = {key: None for key in ("service", "train") if is_placeholder(getattr(row, key) or "")}
    return row.model_copy(update=blank) if blank else row


def _note_spellings(rows: tuple[Observation, ...], path: Path) -> None:
    spellings = defaultdict(list)
    for key, name in dict.fromkeys(("service", r.service) if r.service else ("train", r.train) for r in rows):
        spellings[key, plain_id(name or "")].append(repr(name))
    for (key, _), names in spellings.items():
        if names[1:]:
            note(f"{path}: {some(names)} are taken for one {key}")
