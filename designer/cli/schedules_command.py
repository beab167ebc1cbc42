"""`sigdesign schedules`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import designer
from designer.cli.outputs import Outputs, save_result, save_tables
from designer.cli.remote import Server, Timeout, studies_at
from designer.cli.shell import (
    CaseFile,
    Details,
    LayoutFile,
    deliver,
    opened_case,
    opened_comparison,
    opened_layout,
)
from designer.cli.showing import schedules as showing
from designer.cli.terminal import JsonFlag
from designer.cli.wildcards import one_file
from designer.errors import refusal
from designer.files.tables.kinds import names_tables

if TYPE_CHECKING:
    from designer.cli.summary import Summary


def schedules(
    case_file: CaseFile,
    layout_file: LayoutFile,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="Save the tables: .xlsx, .csv, .json, or a folder of CSV."),
    ] = None,
    compare: Annotated[
        Path | None,
        typer.Option(metavar="LAYOUT", help="Also list the changes from this layout.", callback=one_file),
    ] = None,
    server: Server = None,
    timeout: Timeout = None,
    details: Details = False,
    as_json: JsonFlag = False,
) -> None:
    """Make the supplier's tables: boards, counters, balise groups, sections, routes and changes."""
    outputs = Outputs(output, inputs=(case_file, layout_file, compare))
    tables = output if output and names_tables(output) else None
    if output and not tables and output.suffix and output.suffix.lower() != ".json":
        raise refusal((), "tables are written as .xlsx, .csv or .json, or into a folder", str(output))
    with (
        studies_at(server, timeout) as studies,
        opened_case(case_file) as case,
        opened_comparison(compare) as other,
        opened_layout(layout_file) as layout,
    ):
        result = studies.schedules(case, layout, compare=other)
    with outputs.written():
        (save_tables if tables else save_result)(result, output)

    def summarise(said: "Summary", result: "designer.SchedulesResult") -> None:
        showing.summarise(said, result)
        said.wrote(output)
        if output:
            said.next("draw the scheme plan", "plan", case_file, layout_file)
        else:
            said.next("save the tables: run this again with -o tables.xlsx")

    deliver(result, summarise, showing.details if details else None, as_json=as_json)
