"""`sigdesign example` and `sigdesign schema`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from designer.cli import progress
from designer.cli.outputs import refuse_existing
from designer.cli.shell import summary
from designer.cli.terminal import JsonFlag, print_json, table
from designer.files.examples import LAYOUTS, example_files, example_text
from designer.files.output import write_whole
from designer.files.overwriting import refuse_case
from designer.files.tables.kinds import names_spreadsheet

Destination = Annotated[
    Path | None, typer.Option("--output", "-o", help="Write to this file, not the terminal.")
]


def example(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="Left out, the cases are listed.")
    ] = None,
    output: Destination = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Write out a shipped case to start from."""
    if name is None:
        about = {
            name: example_text(name).partition("\n")[0].lstrip("# ")
            for name in example_files() | example_files(LAYOUTS)
        }
        if as_json:
            print_json({"examples": [{"name": name, "about": text} for name, text in about.items()]})
        else:
            table("Shipped cases", ["name", "about"], about.items())
        return
    text = example_text(name)
    if output:
        if not force:
            refuse_existing(output)
        if names_spreadsheet(output):
            from designer.files.case_file import case_in, parse_case_file, save_case

            save_case(case_in(parse_case_file(text.encode(), "example")), output)
        else:
            write_whole(output, text)
    if as_json:
        print_json({"name": name, "case": text})
    elif output:
        with summary() as said:
            said.wrote(output)
            if name in example_files(LAYOUTS):
                said.next("name it after its case, as in `sigdesign capacity CASE LAYOUT`")
            else:
                said.next("place the boards", "design", output)
    else:
        _print_file(text)


def schema(output: Destination = None) -> None:
    """Print the JSON Schema of the case file."""
    from designer.files.case_file import case_schema

    if output:
        refuse_case(output)
        write_whole(output, case_schema())
    else:
        _print_file(case_schema())


def _print_file(text: str) -> None:
    # Redirected into a file it must be UTF-8, whatever the console uses.
    progress.end()
    sys.stdout.flush()
    sys.stdout.buffer.write(text.encode())
    sys.stdout.buffer.flush()
