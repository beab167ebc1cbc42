"""`sigdesign capacity`."""

from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

import designer
from designer.cli import progress
from designer.cli.outputs import Outputs, save_tables
from designer.cli.remote import Server, Timeout, studies_at
from designer.cli.shell import Buffer, CaseFile, Details, Export, deliver, opened_case, opened_layout
from designer.cli.showing import capacity as showing
from designer.cli.terminal import JsonFlag
from designer.cli.wildcards import each_file, one_file

if TYPE_CHECKING:
    from designer.cli.summary import Summary

System = Annotated[
    Literal["etcs_l2", "three_aspect", "ns54", "moving_block", "hybrid_l3"] | None,
    typer.Option(help="The signalling system.  [default: etcs_l2]"),
]


def capacity(
    case_file: CaseFile,
    layout_files: Annotated[
        list[Path],
        typer.Argument(
            metavar="LAYOUT...", help="Several are set side by side.", show_default=False, callback=each_file
        ),
    ],
    system: System = None,
    compare: Annotated[bool, typer.Option("--compare", help="Set all the systems side by side.")] = False,
    line_type: Annotated[
        Literal["mixed", "suburban", "high_speed"], typer.Option(help="For UIC 406.")
    ] = "mixed",
    period: Annotated[Literal["peak", "daily"] | None, typer.Option(help="For UIC 406.")] = None,
    within: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="Seek the fewest sub-sections this near moving block."),
    ] = None,
    for_timetable: Annotated[
        bool, typer.Option("--for-timetable", help="Seek the fewest sub-sections that run the timetable.")
    ] = False,
    buffer: Buffer = 0,
    trajectories: Annotated[
        Path | None, typer.Option(metavar="TABLE", help="Recorded trains to study.", callback=one_file)
    ] = None,
    part: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="Compress only this track, station, element or range, as 'U km 3 to 9'. Repeatable.",
            show_default=False,
        ),
    ] = None,
    throat_limit: Annotated[
        float | None, typer.Option(metavar="PERCENT", help="The highest occupancy of a throat.")
    ] = None,
    platform_limit: Annotated[
        float | None, typer.Option(metavar="PERCENT", help="The highest occupancy of a platform track.")
    ] = None,
    stairs: Annotated[
        bool, typer.Option("--stairs", help="Add each train's blocking times to the JSON.")
    ] = False,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit 1 on a conflict, or on a figure over its limit.")
    ] = False,
    export: Export = None,
    server: Server = None,
    timeout: Timeout = None,
    details: Details = False,
    as_json: JsonFlag = False,
) -> None:
    """Assess a layout's capacity: least headways, UIC 406 compression and bottlenecks."""
    outputs = Outputs(export, inputs=(case_file, trajectories, *layout_files))
    results: list[designer.CapacityResult] = []
    with studies_at(server, timeout) as studies, opened_case(case_file) as case, ExitStack() as files:
        recordings: tuple[designer.Recording, ...] = ()
        if trajectories:
            from designer.files.trajectory_file import opened_trajectories

            recordings = files.enter_context(opened_trajectories(trajectories))
        for path in layout_files:
            if layout_files[1:]:
                progress.show("layouts", len(results), len(layout_files))
            with opened_layout(path) as layout:
                results.append(
                    studies.capacity(
                        case,
                        layout,
                        system=system,
                        line_type=line_type,
                        period=period,
                        compare=compare,
                        stairs=stairs,
                        within_s=within,
                        trajectories=recordings,
                        part=part or (),
                        throat_limit_percent=throat_limit,
                        platform_limit_percent=platform_limit,
                        for_timetable=for_timetable,
                        buffer_s=buffer,
                    )
                )
    result = results[0]
    if len(results) > 1:
        rows = (
            variant.model_copy(update={"layout": str(path)})
            for path, each in zip(layout_files, results, strict=True)
            for variant in each.comparison or [each.variant()]
        )
        result = result.model_copy(update={"comparison": tuple(rows)})
    with outputs.written():
        save_tables(result, export)

    def summarise(said: "Summary", result: "designer.CapacityResult") -> None:
        showing.summarise(said, result)
        said.wrote(export)
        if not case.timetable:
            said.next("give the case a timetable, to see how much of the line's time it takes")
        elif result.conflicts:
            said.next("see whether boards can mend the conflicts", "design", case_file, "--for-timetable")
        else:
            said.next("see how it stands up to delays", "simulate", case_file, layout_files[0])

    tables = showing.details if details else None
    deliver(result, summarise, tables, as_json=as_json, passed=showing.fits(result) or not strict)
