"""`sigdesign import`: a case from the files of other tools."""

from enum import Enum
from pathlib import Path
from typing import Annotated

import typer

from designer.cli import remarks
from designer.cli.likeness import warnings_first
from designer.cli.outputs import Outputs, protect
from designer.cli.remote import Server, Timeout, studies_at
from designer.cli.shell import Details, summary
from designer.cli.terminal import JsonFlag, print_json, say
from designer.cli.wildcards import each_file, one_file
from designer.errors import counted, refusal, some


class Braking(Enum):
    SIMPLE = "simple"
    LAMBDA = "lambda"


Start = Annotated[
    str | None,
    typer.Option("--from", metavar="POINT", help="In a network: a station, an end, TRACK or TRACK@METRES."),
]
End = Annotated[str | None, typer.Option("--to", metavar="POINT", help="The other end of the path.")]


def import_command(
    line: Annotated[
        Path,
        typer.Option(
            "--line",
            metavar="FILE",
            help="Railtoolkit, TTOBench, RailJSON, railML, IMX, PlanPro or OpenStreetMap; or a zip.",
            callback=one_file,
        ),
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="CASE", help="YAML, .json, .xlsx or a folder of CSV.")
    ],
    train: Annotated[
        list[Path] | None,
        typer.Option(
            "--train",
            metavar="FILE...",
            help="Railtoolkit, TTOBench or RailJSON; one file or more.",
            callback=each_file,
        ),
    ] = None,
    network: Annotated[
        bool, typer.Option("--network", help="Take the whole network. It needs no --train, --from or --to.")
    ] = False,
    # An option takes one value, so the b and c of `--train a b c` arrive as arguments.
    more_trains: Annotated[
        list[Path] | None, typer.Argument(metavar="FILE", hidden=True, callback=each_file)
    ] = None,
    headway: Annotated[
        float, typer.Option("--headway", metavar="SECONDS", help="The headway that each train must keep.")
    ] = 180,
    path: Annotated[
        str | None,
        typer.Option(
            "--path", metavar="ID", help="The path to take, or the file in a zip, if there are several."
        ),
    ] = None,
    braking: Annotated[
        Braking,
        typer.Option("--braking", help="simple keeps the source's running times; lambda obeys ETCS curves."),
    ] = Braking.SIMPLE,
    start: Start = None,
    end: End = None,
    via: Annotated[
        list[str] | None,
        typer.Option(
            "--via", metavar="POINT", help="With --network: a point or track on the way; repeat it."
        ),
    ] = None,
    area: Annotated[
        list[str] | None,
        typer.Option(
            "--area",
            metavar="AREA",
            help="With --network: keep only km 10..25.5, CHAINAGE:10..25.5, or POINT:KM around a point.",
        ),
    ] = None,
    server: Server = None,
    timeout: Timeout = None,
    layout: Annotated[
        Path | None,
        typer.Option(
            "--layout", metavar="FILE", help="Where a network's signals go; by default beside CASE."
        ),
    ] = None,
    speed: Annotated[
        float | None, typer.Option("--speed", metavar="KMH", help="Where a network gives no limit (120).")
    ] = None,
    train_length: Annotated[
        float | None, typer.Option("--train-length", metavar="METRES", help="Of a train without one (200).")
    ] = None,
    details: Details = False,
    as_json: JsonFlag = False,
) -> None:
    """Write a case from a line or a whole network, and trains, in other formats."""
    from designer.files.case_file import save_case
    from designer.files.layout_file import save_layout

    if not train and more_trains:
        hint = "if it is a train; if it is part of a name with spaces, put the whole name in double quotes"
        raise refusal((), f"--train is missing before {str(more_trains[0])!r}, {hint}")
    if not train and not network:
        raise refusal((), "--train is missing; only --network can do without it")
    trains = [*(train or []), *(more_trains or [])]
    cause = "is one of the files to import; give the case another name"
    outputs = Outputs(output, inputs=(line, *trains), cause=cause, cases=True)
    with studies_at(server, timeout) as studies:
        case, existing = studies.import_files(
            line,
            trains,
            headway_s=headway,
            path=path,
            braking=braking.value,
            start=start,
            end=end,
            speed_kmh=speed,
            train_length_m=train_length,
            network=network,
            via=via or (),
            area=area or (),
        )
    asked, layout = layout, layout or output.parent / f"{output.stem}-layout.yaml"
    if existing:
        cause = "is the case or a file to import; give --layout another name"
        protect(layout, line, *trains, output, cause=cause)
    with outputs.written():
        save_case(case, output)
        if existing:
            save_layout(existing, layout)

    tracks = case.line.tracks if network else case.line.tracks[:1]
    length_km = round(sum(track.to_km - track.from_km for track in tracks), 6)
    train_ids = [train.id for train in case.trains]
    if as_json:
        print_json(
            {
                "format": 1,
                "name": case.name,
                "output": str(output),
                "layout": str(layout) if existing else None,
                "length_km": length_km,
                "trains": train_ids,
                "services": [service.id for service in case.services],
                "scenarios": [scenario.id for scenario in case.scenarios],
                "assumptions": list(case.assumptions),
                "credit": case.credit or None,
            }
        )
        return
    extent = f"{length_km:g} km"
    if network:
        elements = f"{len(case.line.turnouts)} turnouts and {len(case.line.crossings)} crossings"
        extent += f" in {len(tracks)} tracks, with {elements},"
    required = f" at a headway of {headway:g} s" if case.scenarios else ""
    for text in case.assumptions if details else ():
        say(f"Assumed: {text}")
    remarks.credits += filter(None, [case.credit])
    with summary(after_details=details) as said:
        title = f"Check {counted(len(case.assumptions), 'assumption')}, which the case repeats"
        said.listing(title, warnings_first(case.assumptions))
        said.say(f"Wrote {output}: {extent} for {some(train_ids, 6)}{required}.")
        if existing:
            counts = f"{len(existing.boards)} signals and {len(existing.axle_counters or ())} detectors"
            said.say(f"Wrote {layout}: the {counts} that stand there.")
        elif asked:
            said.say(f"Did not write {asked}: the line has no signals.")
        if details and case.credit:
            said.say(case.credit)
        if not case.services:
            said.say("The case has no services, so no headways; --from and --to add them.", "yellow")
        if existing:
            said.next("check the layout that stands there", "check", output, layout)
        elif case.services:
            said.next("place the boards", "design", output)
        else:
            said.next("add services and scenarios to the case")
