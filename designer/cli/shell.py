"""What the study commands share: reading the case, and delivering the result."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

from designer.cli import progress, remarks
from designer.cli.endings import NOT_COMPLIANT
from designer.cli.terminal import print_json
from designer.cli.wildcards import one_file
from designer.errors import LAYOUT, InputError

if TYPE_CHECKING:
    from designer.case import Case, Layout
    from designer.cli.summary import Summary

Result = TypeVar("Result")

CaseFile = Annotated[
    Path,
    typer.Argument(
        metavar="CASE", help="YAML, JSON, xlsx or a folder of CSV.", show_default=False, callback=one_file
    ),
]
LayoutFile = Annotated[
    Path,
    typer.Argument(
        metavar="LAYOUT", help="A layout, or a saved design.", show_default=False, callback=one_file
    ),
]
ForTimetable = Annotated[
    bool, typer.Option("--for-timetable", help="Also run the case's timetable without conflict.")
]
Buffer = Annotated[
    float, typer.Option("--buffer", metavar="SECONDS", help="With --for-timetable: between any two trains.")
]
Blocks = Annotated[bool, typer.Option("--blocks", help="List the blocking times of every block.")]
Details = Annotated[bool, typer.Option("--details", help="Print the full tables before the summary.")]
Output = Annotated[
    Path | None,
    typer.Option(
        "--output", "-o", help="Also save the result: as JSON, or as tables if it ends .csv or .xlsx."
    ),
]
Export = Annotated[
    Path | None, typer.Option(metavar="PATH", help="Save the result's tables: .xlsx, .csv or a folder.")
]


@contextmanager
def opened_case(path: Path) -> Iterator["Case"]:
    """Problems that a study finds in the case are given its file and lines."""
    from designer.case.parsing import in_input
    from designer.files.case_file import case_document, case_in

    progress.show(f"reading {path.name}")
    document = case_document(path)
    with document.blamed():
        case = case_in(document)
    remarks.credits += filter(None, [case.credit])
    remarks.wordings.append(document.with_rows)
    progress.show("calculating")
    with document.blamed(in_input):
        yield case


@contextmanager
def opened_layout(path: Path) -> Iterator["Layout"]:
    from designer.files.layout_file import layout_document, layout_in

    document = layout_document(path)
    with document.blamed():
        yield layout_in(document)


@contextmanager
def opened_comparison(path: Path | None, key: str = "compare") -> Iterator["Layout | None"]:
    """A second layout. Problems that a study places under `key` are given its file and lines."""
    if path is None:
        yield None
        return
    from designer.files.layout_file import layout_document, layout_in

    document = layout_document(path)
    try:
        yield layout_in(document)
    except InputError as error:
        raise InputError(
            replace(p, source=document.source_of((LAYOUT, *p.place[1:]))) if p.place[:1] == (key,) else p
            for p in error.problems
        ) from None


def without_blocks(result: Any) -> Any:
    """The result as it would be had its tables not needed every block."""
    changes = {
        "scenarios": tuple(scenario.model_copy(update={"blocks": ()}) for scenario in result.scenarios)
    }
    if verification := getattr(result, "verification", None):
        changes["verification"] = without_blocks(verification)
    return result.model_copy(update=changes)


def deliver(
    result: Result,
    summarise: Callable[["Summary", Result], None],
    details: Callable[[Result], None] | None,
    *,
    as_json: bool,
    passed: bool = True,
) -> None:
    if as_json:
        print_json(result)
    else:
        if details:
            details(result)
        with summary(getattr(result, "name", ""), after_details=details is not None) as said:
            summarise(said, result)
    if not passed:
        raise typer.Exit(NOT_COMPLIANT)


@contextmanager
def summary(title: str = "", *, after_details: bool = False) -> Iterator["Summary"]:
    progress.end()
    from designer.cli.summary import Summary

    yield (said := Summary(title))
    said.show(after_details=after_details)
