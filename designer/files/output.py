"""Writing files whole or not at all: each is made as a draft beside its place, and then takes that place."""

import errno
import os
import secrets
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path

from designer.errors import refusal

IS_INPUT = "is an input of this command; choose another name for the output"
TWO_OUTPUTS = "is named for two outputs; give each a name of its own"


@dataclass
class _Batch:
    inputs: tuple[Path, ...]
    drafts: dict[Path, tuple[Path, Path]] = field(default_factory=dict)
    """By real place: the draft, and the name that the user gave."""

    def draft_for(self, path: Path) -> Path:
        place = real(path)
        if any(same_file(place, kept) for kept in self.inputs):
            raise refusal((), IS_INPUT, str(path))
        if any(same_file(place, other) or other in place.parents for other in self.drafts):
            raise refusal((), TWO_OUTPUTS, str(path))
        draft = place.with_name(f".sigdesign-{secrets.token_hex(6)}.tmp")
        self.drafts[place] = draft, path
        return draft


_batch: ContextVar[_Batch | None] = ContextVar("batch", default=None)


@contextmanager
def together(inputs: Iterable[Path] = ()) -> Iterator[_Batch]:
    """No file written inside takes its place before all are made, and none takes that of an input."""
    if outer := _batch.get():
        yield outer
        return
    batch = _Batch(tuple(inputs))
    token = _batch.set(batch)
    try:
        yield batch
        for place, (draft, path) in batch.drafts.items():
            with _refusing(path):
                draft.replace(place)
    finally:
        _batch.reset(token)
        for draft, _ in batch.drafts.values():
            with suppress(OSError):
                shutil.rmtree(draft) if draft.is_dir() else draft.unlink()


def write_whole(path: Path, content: str | bytes) -> None:
    data = content.encode() if isinstance(content, str) else content
    refuse_unwritable(path)
    with together() as batch, _refusing(path):
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # a device or pipe must not be replaced
        else:
            _write(draft := batch.draft_for(path), data)
            with suppress(FileNotFoundError):
                shutil.copymode(path, draft)


def write_folder(path: Path, files: dict[str, bytes]) -> None:
    """Other files in the folder stay."""
    refuse_unwritable(path)
    with together() as batch, _refusing(path):
        if path.is_dir():
            for name, data in files.items():
                if (path / name).is_dir():
                    raise refusal((), "cannot be written: it is a folder", str(path / name))
                write_whole(path / name, data)
        elif path.exists():
            raise refusal((), "cannot be written: it is a file, not a folder", str(path))
        else:
            (draft := batch.draft_for(path)).mkdir()
            for name, data in files.items():
                _write(draft / name, data)


def refuse_unwritable(path: Path) -> None:
    """What can be found out before the work is done."""
    with _refusing(path):
        if path.exists() and not path.is_file():
            written = path  # a folder of tables, or a device
        # The parent as it is spelled too: `absent/../case.yaml` is no file, but would resolve to one.
        elif not (path.parent.is_dir() and (written := real(path).parent).is_dir()):
            raise refusal((), "cannot be written: its folder does not exist", str(path))
        if not os.access(written, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        if sys.platform == "win32" and path.is_file():
            path.open("r+b").close()  # Windows does not replace a file that another program holds


def real(path: Path) -> Path:
    return Path(os.path.realpath(path))


def same_file(one: Path, other: Path) -> bool:
    """By whatever path or link, and also if neither exists yet."""
    with suppress(OSError):
        return one.samefile(other)
    return real(one) == real(other)


@contextmanager
def _refusing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        held = isinstance(error, PermissionError) and os.path.isfile(path)
        advice = "; if it is open in Excel or another program, close it" * held
        raise refusal((), f"cannot be written: {error.strerror}{advice}", str(path)) from None


def _write(path: Path, data: bytes) -> None:
    with path.open("xb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
