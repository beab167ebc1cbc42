"""`sigdesign run` and `sigdesign curves`."""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

import designer
from designer.cli.outputs import Outputs, save_tables
from designer.cli.remote import Server, Timeout, studies_at
from designer.cli.shell import CaseFile, Details, Export, deliver, opened_case
from designer.cli.showing import running as showing
from designer.cli.terminal import JsonFlag

if TYPE_CHECKING:
    from designer.cli.summary import Summary


def run(
    case_file: CaseFile,
    export: Export = None,
    server: Server = None,
    timeout: Timeout = None,
    details: Details = False,
    as_json: JsonFlag = False,
) -> None:
    """Show the running time of each service."""
    outputs = Outputs(export, inputs=(case_file,))
    with studies_at(server, timeout) as studies, opened_case(case_file) as case:
        result = studies.run(case)
    with outputs.written():
        save_tables(result, export)

    def summarise(said: "Summary", result: "designer.RunResult") -> None:
        showing.summarise_runs(said, result)
        said.wrote(export)
        if result.services:
            said.next("if these times are as you expect, place the boards", "design", case_file)
        else:
            said.next("add a service: the case has none, so no train runs")

    deliver(result, summarise, showing.run_details if details else None, as_json=as_json)


def curves(
    case_file: CaseFile,
    train_id: Annotated[str | None, typer.Argument(metavar="[TRAIN]", help="Left out, every train.")] = None,
    train: Annotated[str | None, typer.Option(help="The same as TRAIN.")] = None,
    at_km: Annotated[
        float | None, typer.Option(help="Where the target lies; left out, on level track.")
    ] = None,
    direction: Annotated[Literal["up", "down"], typer.Option(help="The direction of approach.")] = "up",
    target_kmh: Annotated[float | None, typer.Option(help="A speed decrease to this, not a board.")] = None,
    track: Annotated[str | None, typer.Option(help="The track that --at-km means, on a network.")] = None,
    export: Export = None,
    server: Server = None,
    timeout: Timeout = None,
    details: Details = False,
    as_json: JsonFlag = False,
) -> None:
    """Show a train's supervision limits: metres before the target, by speed."""
    outputs = Outputs(export, inputs=(case_file,))
    with studies_at(server, timeout) as studies, opened_case(case_file) as case:
        result = studies.curves(
            case,
            train=train or train_id,
            at_km=at_km,
            direction=direction,
            target_kmh=target_kmh,
            track=track,
        )
    with outputs.written():
        save_tables(result, export)

    def summarise(said: "Summary", result: "designer.CurvesResult") -> None:
        showing.summarise_curves(said, result)
        said.wrote(export)
        said.next("if the braking is as you expect, see the running times", "run", case_file)

    deliver(result, summarise, showing.curve_details if details else None, as_json=as_json)
