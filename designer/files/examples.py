"""The cases that ship with the package."""

from pathlib import Path

from designer.errors import refusal, unknown

LAYOUTS = "layouts/*.yaml"

_PACKAGE = Path(__file__).parents[1]


def example_files(pattern: str = "*.yaml") -> dict[str, Path]:
    # A wheel carries the cases inside the package; a checkout has them beside it.
    folder = _PACKAGE / "cases" if (_PACKAGE / "cases").is_dir() else _PACKAGE.parent / "cases"
    return {path.stem: path for path in sorted(folder.glob(pattern))}


def example_text(name: str) -> str:
    files = example_files() | example_files(LAYOUTS)
    if (path := files.get(name.removesuffix(".yaml"))) is None:
        raise refusal((), unknown("example", name, files))
    return path.read_text(encoding="utf-8")
