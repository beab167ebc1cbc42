"""`sigdesign template` and `sigdesign convert`."""

from pathlib import Path
from typing import Annotated

import typer

from designer.cli.outputs import protect, refuse_existing
from designer.cli.shell import summary
from designer.cli.terminal import JsonFlag, print_json, say
from designer.errors import refusal
from designer.files.tables.topics import TOPICS

_EXAMPLE = "c-overtaking"


def template(
    output: Annotated[
        Path, typer.Option("--output", "-o", help="A workbook (.xlsx), or a folder for CSV tables.")
    ] = Path("case.xlsx"),
    force: Annotated[bool, typer.Option("--force", help="Replace it if it exists.")] = False,
    as_json: JsonFlag = False,
    topics: Annotated[
        list[str] | None,
        typer.Option(
            "--with", metavar="TOPIC", help=f"Add the sheets and columns of: {', '.join(TOPICS)}. Can repeat."
        ),
    ] = None,
    full: Annotated[bool, typer.Option("--full", help="Every sheet, column and setting.")] = False,
    source: Annotated[
        Path | None, typer.Option("--from", metavar="CASE", help="Fill it with this case, not the example.")
    ] = None,
) -> None:
    """Write a workbook to fill in, with instructions and an example."""
    from designer.files.case_file import load_case, save_case
    from designer.files.examples import example_files
    from designer.files.tables.template import save_template

    protect(output, source)
    if not force:
        refuse_existing(output)
    case = load_case(source or example_files()[_EXAMPLE])
    if output.is_dir() or output.suffix.lower() in ("", ".xlsx"):
        asked = [topic for given in topics or () for topic in given.split(",")]
        save_template(case, output, asked, full=full)
    else:
        save_case(case, output)
    if as_json:
        print_json({"format": 1, "output": str(output)})
    else:
        with summary() as said:
            said.wrote(output)
            said.next("open it and fill it in, then place the boards", "design", output)


def convert(
    source: Annotated[Path, typer.Argument(metavar="IN", help="A case, a layout or a saved design.")],
    target: Annotated[Path | None, typer.Argument(metavar="[OUT]", help="The same as --output.")] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help=".yaml, .json, .xlsx, .csv or a folder.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Convert a case or a layout among YAML, JSON, Excel and CSV."""
    from designer.files.converting import convert_file

    if (path := output or target) is None or (output and target):
        raise refusal((), "name one file to write: sigdesign convert IN -o OUT")
    protect(path, source)
    kind = convert_file(source, path)
    if as_json:
        print_json({"format": 1, "kind": kind, "output": str(path)})
    else:
        say(f"Wrote the {kind} to {path}.")
