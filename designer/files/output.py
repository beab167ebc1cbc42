"""Writing a file whole or not at all."""

import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path

from designer.errors import refusal


def write_whole(path: Path, content: str | bytes) -> None:
    data = content.encode() if isinstance(content, str) else content
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # a device or pipe must not be replaced
        else:
            _replace(path.resolve(), data)
    except OSError as error:
        raise refusal((), f"cannot be written: {error.strerror}", str(path)) from None


def write_folder(path: Path, files: dict[str, bytes]) -> None:
    """All are written before any takes its place. Other files in the folder stay."""
    try:
        folder = path.resolve()
        draft = (folder if folder.is_dir() else folder.parent) / f".sigdesign-{secrets.token_hex(6)}.tmp"
        draft.mkdir()
        try:
            for name, data in files.items():
                _replace(draft / name, data)
            if not folder.is_dir():
                draft.rename(folder)
                return
            if blocked := [name for name in files if (folder / name).is_dir()]:
                raise refusal((), "cannot be written: it is a folder", str(path / blocked[0]))
            for name in files:
                (draft / name).replace(folder / name)
        finally:
            shutil.rmtree(draft, ignore_errors=True)
    except OSError as error:
        raise refusal((), f"cannot be written: {error.strerror}", str(path)) from None


def _replace(path: Path, data: bytes) -> None:
    draft = path.with_name(f".sigdesign-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()
