"""What the study commands share: reading the case, and delivering the result."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from designer.cli.terminal import json_text, print_json
from designer.errors import refusal

if TYPE_CHECKING:
    from designer.case import Case, Layout

Result = TypeVar("Result")
NOT_COMPLIANT = 1

CaseFile = Annotated[Path, typer.Argument(metavar="CASE", help="The case file.", show_default=False)]
LayoutFile = Annotated[
    Path, typer.Argument(metavar="LAYOUT", help="A layout, or a saved design.", show_default=False)
]
Blocks = Annotated[bool, typer.Option("--blocks", help="List the blocking times of every block.")]
Output = Annotated[Path | None, typer.Option("--output", "-o", help="Also save the result, as JSON.")]


@contextmanager
def opened_case(path: Path) -> Iterator["Case"]:
    """Problems that a study finds in the case are given its file and lines."""
    from designer.files.case_file import case_document, case_in

    document = case_document(path)
    with document.blamed():
        yield case_in(document)


@contextmanager
def opened_layout(path: Path) -> Iterator["Layout"]:
    from designer.files.layout_file import layout_document, layout_in

    document = layout_document(path)
    with document.blamed():
        yield layout_in(document)


def protect(output: Path | None, *inputs: Path | None) -> None:
    if (
        output
        and output.exists()
        and any(path and path.exists() and output.samefile(path) for path in inputs)
    ):
        raise refusal((), "is an input of this command; choose another name for the output", str(output))


def deliver(
    result: Result,
    show: Callable[[Result], None],
    *,
    as_json: bool,
    output: Path | None = None,
    passed: bool = True,
) -> None:
    if output:
        from designer.files.output import write_whole

        write_whole(output, json_text(result))
    (print_json if as_json else show)(result)
    if not passed:
        raise typer.Exit(NOT_COMPLIANT)
