"""`sigdesign import`: a case from railtoolkit files."""

import os
from contextlib import suppress
from enum import Enum
from pathlib import Path
from typing import Annotated

import typer

from designer.cli.terminal import JsonFlag, print_json, say
from designer.errors import refusal


class Braking(Enum):
    SIMPLE = "simple"
    LAMBDA = "lambda"


def import_command(
    line: Annotated[Path, typer.Option("--line", metavar="FILE", help="A railtoolkit running path.")],
    train: Annotated[
        list[Path],
        typer.Option("--train", metavar="FILE...", help="Railtoolkit trains or vehicles; one file or more."),
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="CASE", help="The case to write; JSON if it ends .json.")
    ],
    # An option takes one value, so the b and c of `--train a b c` arrive as arguments.
    more_trains: Annotated[list[Path] | None, typer.Argument(metavar="FILE", hidden=True)] = None,
    headway: Annotated[
        float, typer.Option("--headway", metavar="SECONDS", help="The headway that each train must keep.")
    ] = 180,
    path: Annotated[
        str | None, typer.Option("--path", metavar="ID", help="The path to take, if the file holds several.")
    ] = None,
    braking: Annotated[
        Braking,
        typer.Option("--braking", help="simple keeps the source's running times; lambda obeys ETCS curves."),
    ] = Braking.SIMPLE,
    as_json: JsonFlag = False,
) -> None:
    """Write a case from a railtoolkit running path and trains."""
    from designer.files.case_file import case_text
    from designer.files.importing import import_case
    from designer.files.output import write_whole

    trains = [*train, *(more_trains or [])]
    for source in [line, *trains]:
        with suppress(OSError):
            if os.path.samefile(source, output):
                raise refusal((), "is one of the files to import; give the case another name", str(output))
    case = import_case(line, trains, headway_s=headway, path=path, braking=braking.value)
    write_whole(output, case_text(case, as_json=output.suffix.lower() == ".json"))

    length_km = round(case.line.tracks[0].to_km - case.line.tracks[0].from_km, 6)
    train_ids = [train.id for train in case.trains]
    if as_json:
        print_json(
            {
                "format": 1,
                "name": case.name,
                "output": str(output),
                "length_km": length_km,
                "trains": train_ids,
                "services": [service.id for service in case.services],
                "scenarios": [scenario.id for scenario in case.scenarios],
                "assumptions": list(case.assumptions),
            }
        )
        return
    say(f"Wrote {output}: {length_km:g} km for {', '.join(train_ids)} at a headway of {headway:g} s.")
    say("Check these assumptions, which the case repeats:")
    for assumption in case.assumptions:
        say(f"- {assumption}")
