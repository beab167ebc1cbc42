"""`sigdesign design`."""

from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

import designer
from designer.cli.check_command import CountersFollow
from designer.cli.outputs import Outputs, apart_from, save_result, save_tables, unused, wants_tables
from designer.cli.remote import Server, Timeout, studies_at
from designer.cli.shell import (
    Blocks,
    Buffer,
    CaseFile,
    Details,
    Export,
    ForTimetable,
    Output,
    deliver,
    opened_case,
    opened_comparison,
    opened_layout,
    without_blocks,
)
from designer.cli.showing import design as showing
from designer.cli.terminal import JsonFlag
from designer.cli.wildcards import one_file

if TYPE_CHECKING:
    from designer.cli.summary import Summary


def design(
    case_file: CaseFile,
    method: Annotated[
        Literal["exact", "backward"], typer.Option(help="backward is the paper's plain pass, for comparison.")
    ] = "exact",
    blocks: Blocks = False,
    keep: Annotated[
        Path | None,
        typer.Option(metavar="LAYOUT", help="Keep these boards, and add the fewest.", callback=one_file),
    ] = None,
    counters_follow: CountersFollow = False,
    names_from: Annotated[
        Path | None,
        typer.Option(
            metavar="LAYOUT", help="Take this layout's names where equipment stays near.", callback=one_file
        ),
    ] = None,
    verify: Annotated[bool, typer.Option("--verify", help="Also run every check on the result.")] = False,
    for_timetable: ForTimetable = False,
    buffer: Buffer = 0,
    output: Output = None,
    export: Export = None,
    server: Server = None,
    timeout: Timeout = None,
    details: Details = False,
    as_json: JsonFlag = False,
) -> None:
    """Place marker boards and axle counters at the least cost that meets every headway."""
    export = apart_from(output, export)
    outputs = Outputs(output, export, inputs=(case_file, keep, names_from))
    all_blocks = blocks or wants_tables(output, export)
    with (
        studies_at(server, timeout) as studies,
        opened_case(case_file) as case,
        opened_layout(keep) if keep else nullcontext() as kept,
        opened_comparison(names_from, "names_from") as earlier,
    ):
        result = studies.design(
            case,
            method=method,
            blocks=all_blocks,
            keep=kept,
            verify=verify,
            for_timetable=for_timetable,
            buffer_s=buffer,
            names_from=earlier,
            counters_follow=counters_follow,
        )
    shown = without_blocks(result) if all_blocks and not blocks else result
    with outputs.written():
        save_tables(result, export)
        save_result(result, output, data=shown)
    passed = result.compliant and (result.verification is None or result.verification.passed)

    def summarise(said: "Summary", result: "designer.DesignResult") -> None:
        showing.summarise(said, result)
        said.wrote(*outputs.paths)
        if result.obstacles:
            said.next("move or take out the kept boards that are in the way, and design again")
        elif not passed:
            said.next("change what is named above, or ease the requirements, and design again")
        elif not output:
            said.next(f"save the layout: run this again with -o {unused('layout.xlsx')}")
        elif verify:
            said.next("write the report", "report", case_file, output)
        else:
            said.next("verify it in the simulator", "check", case_file, output)

    deliver(shown, summarise, showing.details if details or blocks else None, as_json=as_json, passed=passed)
