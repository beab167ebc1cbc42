"""`sigdesign plan`."""

from pathlib import Path
from typing import Annotated, get_args

import typer

from designer.cli.outputs import Outputs
from designer.cli.remote import Server, Timeout, studies_at
from designer.cli.shell import (
    CaseFile,
    Details,
    LayoutFile,
    opened_case,
    opened_comparison,
    opened_layout,
    summary,
)
from designer.cli.terminal import JsonFlag, print_json, show_notes
from designer.cli.wildcards import one_file
from designer.errors import counted, refusal


def plan(
    case_file: CaseFile,
    layout_file: LayoutFile,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="It ends .pdf, .svg or .dxf.")
    ] = Path("plan.pdf"),
    compare: Annotated[
        Path | None,
        typer.Option(
            metavar="LAYOUT",
            help="An earlier layout: new equipment is red, removed green.",
            callback=one_file,
        ),
    ] = None,
    server: Server = None,
    timeout: Timeout = None,
    details: Details = False,
    as_json: JsonFlag = False,
) -> None:
    """Draw the scheme plan on A3 sheets, as PDF, SVG or DXF."""
    from designer.files.output import write_whole
    from designer.plans.writers.files import FileFormat

    outputs = Outputs(output, inputs=(case_file, layout_file, compare))
    file_format = {f".{name}": name for name in get_args(FileFormat)}.get(output.suffix.lower())
    if file_format is None:
        raise refusal((), "should end .pdf, .svg or .dxf, which sets the plan's format", str(output))
    with (
        studies_at(server, timeout) as studies,
        opened_case(case_file) as case,
        opened_layout(layout_file) as layout,
        opened_comparison(compare) as earlier,
    ):
        result = studies.plan(case, layout, compare=earlier, file_format=file_format)
    with outputs.written():
        write_whole(output, result.content)
    if as_json:
        print_json({**result.model_dump(mode="json", exclude={"content"}), "output": str(output)})
        return
    show_notes(result.notes if details else ())
    with summary(after_details=details) as said:
        said.notes(result.notes)
        said.say(f"The plan has {counted(len(result.sheets), 'sheet')}.")
        said.wrote(output)
        said.next("write the report", "report", case_file, layout_file)
