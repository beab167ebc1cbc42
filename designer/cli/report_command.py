"""`sigdesign report`."""

import hashlib
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from designer.cli import progress, remarks
from designer.cli.endings import NOT_COMPLIANT
from designer.cli.outputs import Outputs
from designer.cli.remote import Server, Timeout, studies_at
from designer.cli.shell import CaseFile, opened_case, opened_layout, summary
from designer.cli.terminal import JsonFlag, print_json
from designer.cli.wildcards import each_file, one_file


def report(
    case_file: CaseFile,
    layout_file: Annotated[
        Path | None,
        typer.Argument(metavar="[LAYOUT]", help="Left out, the case is designed.", callback=one_file),
    ] = None,
    output: Annotated[Path, typer.Option("--output", "-o", help="The HTML file.")] = Path("report.html"),
    compare: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="LAYOUT",
            help="Set this layout's capacity beside it; repeatable. The first is listed in changes.",
            callback=each_file,
        ),
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Also exit with 1 if the verdict faults the timetable.")
    ] = False,
    server: Server = None,
    timeout: Timeout = None,
    as_json: JsonFlag = False,
) -> None:
    """Write a report to hand in: one HTML file that works offline and prints well."""
    from designer.case.layout import NamedLayout
    from designer.files.output import write_whole
    from designer.files.overwriting import refuse_misnamed

    outputs = Outputs(output, inputs=(case_file, layout_file, *(compare or ())))
    refuse_misnamed(output, "a web page", ".html", ".htm")
    with (
        studies_at(server, timeout) as studies,
        opened_case(case_file) as case,
        opened_layout(layout_file) if layout_file else nullcontext() as layout,
    ):
        files = [path for path in (case_file, layout_file) if path and path.is_file()]
        sources = [
            f"SHA-256 of {path.name}: {hashlib.sha256(path.read_bytes()).hexdigest()}" for path in files
        ]
        others = []
        for path in compare or ():
            with opened_layout(path) as other:
                studies.routes(case, other)  # its faults name its file
                others.append(NamedLayout(name=path.name, layout=other))
        sources += [f"On reading: {remark}" for remark in remarks.so_far()]
        result = studies.report(case, layout, sources=sources, compare=others, on_progress=progress.follow)
    with outputs.written():
        write_whole(output, result.html)
    if as_json:
        print_json({**result.model_dump(mode="json", exclude={"html"}), "output": str(output)})
    else:
        with summary() as said:
            checks = "The layout passes its checks." if result.passed else "The layout fails its checks."
            clear = result.passed and result.clear is not False
            said.say(result.verdict or checks, "bold green" if clear else "bold red")
            said.wrote(output)
            said.next("open it in a browser" + (", and print it to sign" if clear else " to see why"))
    if not result.passed or (strict and result.clear is False):
        raise typer.Exit(NOT_COMPLIANT)
