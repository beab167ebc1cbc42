"""Observed delays or running times: a table with a row for each."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from designer.disturbances.observations import Observation
from designer.errors import InputError
from designer.files.row_file import read_rows


def load_observations(path: str | os.PathLike[str]) -> tuple[Observation, ...]:
    """Read a CSV or xlsx table of observed delays or running times. Raises InputError."""
    return read_rows(Path(path), Observation)[0]


@contextmanager
def opened_observations(path: Path) -> Iterator[tuple[Observation, ...]]:
    """Problems that a fit finds in the observations are given their file and row."""
    observations, document = read_rows(path, Observation)
    try:
        yield observations
    except InputError as error:
        raise InputError(
            replace(p, source=document.source_of(("rows", *p.place[1:])))
            if p.place[:1] == ("observations",)
            else p
            for p in error.problems
        ) from None
