"""`sigdesign template` and `sigdesign convert`."""

from pathlib import Path
from typing import Annotated

import typer

from designer.cli.shell import protect
from designer.cli.terminal import JsonFlag, print_json, say
from designer.errors import refusal

_EXAMPLE = "c-overtaking"


def template(
    output: Annotated[
        Path, typer.Option("--output", "-o", help="A workbook (.xlsx), or a folder for CSV tables.")
    ] = Path("case.xlsx"),
    force: Annotated[bool, typer.Option("--force", help="Replace it if it exists.")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Write the tables of a case to fill in, with their meanings and an example."""
    from designer.files.case_file import load_case, save_case
    from designer.files.examples import example_files

    if not force and (output.is_file() or (output.is_dir() and any(output.glob("*.csv")))):
        raise refusal((), "exists; add --force to replace it", str(output))
    save_case(load_case(example_files()[_EXAMPLE]), output, explained=True)
    if as_json:
        print_json({"format": 1, "output": str(output)})
    else:
        say(f"Wrote {output}. Replace the example's rows, then: sigdesign design {output}")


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
