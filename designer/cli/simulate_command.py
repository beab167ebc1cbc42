"""`sigdesign simulate`."""

from functools import partial
from typing import TYPE_CHECKING, Annotated, Literal

import typer

import designer
from designer.cli import progress
from designer.cli.outputs import Outputs, save_tables
from designer.cli.remote import Server, Timeout, studies_at
from designer.cli.shell import CaseFile, Details, Export, LayoutFile, deliver, opened_case, opened_layout
from designer.cli.showing import simulate as showing
from designer.cli.terminal import JsonFlag
from designer.errors import refusal

if TYPE_CHECKING:
    from designer.cli.summary import Summary


def simulate(
    case_file: CaseFile,
    layout_file: LayoutFile,
    runs: Annotated[int, typer.Option(help="Disturbed runs of one period each.")] = 50,
    seed: Annotated[int, typer.Option(help="The same seed gives the same disturbances, on any layout.")] = 0,
    system: Annotated[
        Literal["etcs_l2", "three_aspect", "ns54", "moving_block", "hybrid_l3"],
        typer.Option(help="The signalling."),
    ] = "etcs_l2",
    policy: Annotated[
        Literal["timetable", "first_come", "optimised"], typer.Option(help="How trains are dispatched.")
    ] = "first_come",
    goal: Annotated[
        Literal["max_knock_on", "total_tardiness"], typer.Option(help="What the optimiser minimises.")
    ] = "max_knock_on",
    node_limit: Annotated[int, typer.Option(help="The optimiser's effort.")] = 2000,
    foresight: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="Dispatch from the delays so far, looking this far ahead."),
    ] = None,
    speed_advice: Annotated[
        bool, typer.Option("--speed-advice", help="Slow early rather than stop.")
    ] = False,
    warm_up: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Traffic round the period.")
    ] = None,
    punctuality_target: Annotated[
        float | None, typer.Option(metavar="PERCENT", help="Sweep the capacity-reliability curve for this.")
    ] = None,
    threshold: Annotated[float, typer.Option(metavar="SECONDS", help="Punctual, for that target.")] = 180,
    buffer: Annotated[
        list[float] | None, typer.Option(help="A buffer time of the sweep; repeatable.")
    ] = None,
    supplement: Annotated[
        list[float] | None, typer.Option(help="A supplement of the sweep; repeatable.")
    ] = None,
    workers: Annotated[int, typer.Option(help="Local processes.")] = 1,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    export: Export = None,
    server: Server = None,
    timeout: Timeout = None,
    details: Details = False,
    as_json: JsonFlag = False,
) -> None:
    """Simulate the timetable with the case's disturbances, and measure the delays."""
    from designer.robustness.options import BUFFERS_S, SUPPLEMENTS_PERCENT

    if server and scheduler:
        raise refusal((), "a server's cluster is set by its operator", "--scheduler")
    outputs = Outputs(export, inputs=(case_file, layout_file))
    with (
        studies_at(server, timeout) as studies,
        opened_case(case_file) as case,
        opened_layout(layout_file) as layout,
    ):
        study = (
            studies.simulate if server else partial(designer.simulate, workers=workers, scheduler=scheduler)
        )
        result = study(
            case,
            layout,
            runs=runs,
            seed=seed,
            system=system,
            policy=policy,
            goal=goal,
            node_limit=node_limit,
            foresight_s=foresight,
            speed_advice=speed_advice,
            warm_up_s=warm_up,
            punctuality_target_percent=punctuality_target,
            punctuality_threshold_s=threshold,
            buffers_s=buffer or BUFFERS_S,
            supplements_percent=supplement or SUPPLEMENTS_PERCENT,
            on_progress=progress.follow,
        )
    with outputs.written():
        save_tables(result, export)

    def summarise(said: "Summary", result: "designer.SimulateResult") -> None:
        showing.summarise(said, result)
        said.wrote(export)
        said.next(
            "try another layout with the same --seed, or write the report", "report", case_file, layout_file
        )

    deliver(result, summarise, showing.details if details else None, as_json=as_json)
