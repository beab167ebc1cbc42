"""`*` and `?` in the names of input files, which the shells of Windows leave to the program."""

import glob
import os
from pathlib import Path

from designer.errors import refusal, some

_OWNER_FILE = "~$"
"""Excel keeps a file with this prefix beside each open workbook."""


def each_file(paths: list[Path] | None) -> list[Path] | None:
    return paths and [match for path in paths for match in _matches(Path(path))]


def one_file(path: Path | None) -> Path | None:
    if path is None:
        return None
    first, *others = matches = _matches(Path(path))
    if others:
        raise refusal((), f"matches {some(list(map(str, matches)))}; name one of them", str(path))
    return first


def _matches(path: Path) -> list[Path]:
    name = str(path)
    if not {"*", "?"} & set(name) or os.path.lexists(name):
        return [path]
    # Brackets are common in the names of folders, and mean nothing to Windows.
    found = sorted(map(Path, glob.glob(name.replace("[", "[[]"))))
    if found := [match for match in found if not match.name.startswith(_OWNER_FILE)]:
        return found
    raise refusal((), "cannot be read: no file matches it", name)
