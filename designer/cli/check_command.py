"""`sigdesign check`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import designer
from designer.cli.outputs import Outputs, apart_from, save_result, save_tables, wants_tables
from designer.cli.remote import Server, Timeout, studies_at
from designer.cli.shell import (
    Blocks,
    CaseFile,
    Details,
    Export,
    LayoutFile,
    Output,
    deliver,
    opened_case,
    opened_layout,
    without_blocks,
)
from designer.cli.showing import check as showing
from designer.cli.terminal import JsonFlag
from designer.files.output import write_whole
from designer.files.overwriting import refuse_misnamed

if TYPE_CHECKING:
    from designer.cli.summary import Summary

CountersFollow = Annotated[
    bool,
    typer.Option("--counters-follow", help="First move axle counters to boards that were moved by hand."),
]


def check(
    case_file: CaseFile,
    layout_file: LayoutFile,
    junit: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write JUnit XML.")] = None,
    blocks: Blocks = False,
    counters_follow: CountersFollow = False,
    output: Output = None,
    export: Export = None,
    server: Server = None,
    timeout: Timeout = None,
    details: Details = False,
    as_json: JsonFlag = False,
) -> None:
    """Check a layout's rules, headways, cascade braking and movement authority."""
    export = apart_from(output, export)
    outputs = Outputs(output, junit, export, inputs=(case_file, layout_file))
    refuse_misnamed(junit, "XML", ".xml")
    all_blocks = blocks or wants_tables(output, export)
    with (
        studies_at(server, timeout) as studies,
        opened_case(case_file) as case,
        opened_layout(layout_file) as layout,
    ):
        result = studies.check(case, layout, blocks=all_blocks, counters_follow=counters_follow)
    shown = without_blocks(result) if all_blocks and not blocks else result
    with outputs.written():
        save_tables(result, export, result.layout or layout)
        save_result(result, output, result.layout or layout, shown)
        if junit:
            from designer.files.junit import junit_text

            write_whole(junit, junit_text(shown))

    def summarise(said: "Summary", result: "designer.CheckResult") -> None:
        from designer.checks.results import MOVED_BOARD

        showing.summarise(said, result)
        said.wrote(*outputs.paths)
        checked = output if counters_follow else layout_file
        if any(finding.subject == MOVED_BOARD for finding in result.findings) and not counters_follow:
            said.next("let the counters follow", "check", case_file, layout_file, "--counters-follow")
        elif not checked:
            said.next("save the layout with its moved counters: run this again with -o and a new name")
        elif result.passed:
            said.next("write the report", "report", case_file, checked)
        elif all(finding.check == "headway" for finding in result.findings):
            said.next("find the fewest boards to add", "design", case_file, "--keep", checked)
        else:
            said.next("apply the remedies, and check again")

    tables = showing.details if details or blocks else None
    deliver(shown, summarise, tables, as_json=as_json, passed=result.passed)
