"""`sigdesign export-railjson`: a layout written back into its infrastructure."""

from pathlib import Path
from typing import Annotated

import typer

from designer.cli.import_command import End, Start
from designer.cli.outputs import protect
from designer.cli.terminal import JsonFlag, print_json, say
from designer.cli.wildcards import one_file


def export_railjson(
    case: Annotated[
        Path, typer.Argument(metavar="CASE", help="The case that was imported.", callback=one_file)
    ],
    layout: Annotated[
        Path, typer.Argument(metavar="LAYOUT", help="A layout, or a saved design.", callback=one_file)
    ],
    line: Annotated[
        Path,
        typer.Option(
            "--line", metavar="FILE", help="The RailJSON that the case came from.", callback=one_file
        ),
    ],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The RailJSON to write.")],
    start: Start = None,
    end: End = None,
    as_json: JsonFlag = False,
) -> None:
    """Write a layout into a copy of the RailJSON it came from."""
    from designer.exchange.railjson import export
    from designer.files.case_file import case_document, case_in
    from designer.files.layout_file import layout_document, layout_in
    from designer.files.output import write_whole
    from designer.files.overwriting import refuse_case

    protect(output, case, layout, line, cause="is one of the files to read; give the copy another name")
    refuse_case(output)
    case_file, layout_file = case_document(case), layout_document(layout)
    with case_file.blamed(), layout_file.blamed():
        result = export.export_railjson(
            case_in(case_file), layout_in(layout_file), line, start=start, end=end
        )
    write_whole(output, result.text)
    if as_json:
        counts = {"signals": result.signals, "detectors": result.detectors, "routes": result.routes}
        print_json({"format": 1, "output": str(output), **counts, "notes": list(result.notes)})
        return
    routes = f", with {result.routes} routes" if result.routes else ""
    say(f"Wrote {output}: {result.signals} ETCS_LEVEL2 signals and {result.detectors} detectors{routes}.")
    for note in result.notes:
        say(f"- {note}")
