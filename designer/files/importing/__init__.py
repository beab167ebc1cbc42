"""Cases from the files of other tools.

A reader for each format returns the neutral values of `imported`, and `assembly` makes the case of them.
"""

import os
from collections.abc import Iterable
from pathlib import Path

from designer.case import Case
from designer.files.document import Document, parse_document, read_bytes
from designer.files.importing import railtoolkit
from designer.files.importing.assembly import BrakingModel, assemble

__all__ = ["import_case"]

FileName = str | os.PathLike[str]


def import_case(
    line: FileName,
    trains: FileName | Iterable[FileName],
    *,
    headway_s: float = 180,
    path: str | None = None,
    braking: BrakingModel = "simple",
) -> Case:
    """A case from a railtoolkit running path and rolling stock files. Raises InputError.

    `path` is the id of the running path to take from a file that holds several. `braking` is the model in
    which the assumed brakes are written: `simple` keeps the source's running times, `lambda` follows ETCS.
    """
    files = [trains] if isinstance(trains, str | os.PathLike) else trains
    return assemble(
        railtoolkit.read_line(_document(line), path),
        railtoolkit.read_fleet([_document(file) for file in files]),
        headway_s,
        braking,
    )


def _document(file: FileName) -> Document:
    return parse_document(read_bytes(Path(file)), os.fspath(file))
