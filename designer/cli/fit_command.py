"""`sigdesign fit`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from designer.cli.outputs import Outputs, save_tables
from designer.cli.remote import Server, Timeout, studies_at
from designer.cli.shell import Details, Export, deliver
from designer.cli.showing import fit as showing
from designer.cli.terminal import JsonFlag
from designer.cli.wildcards import one_file


def fit(
    table_file: Annotated[
        Path,
        typer.Argument(
            metavar="TABLE",
            help="Observed delays or running times: CSV or xlsx.",
            show_default=False,
            callback=one_file,
        ),
    ],
    kind: Annotated[
        Literal["entry_delay_s", "dwell_s", "departure_s", "running_percent"] | None,
        typer.Option(
            help="What was observed.  [default: entry_delay_s, or running_percent for running times]"
        ),
    ] = None,
    distribution: Annotated[
        Literal["exponential", "weibull", "lognormal", "normal", "measured"] | None,
        typer.Option(help="Fit only this family.  [default: the one with the least AIC]"),
    ] = None,
    export: Export = None,
    server: Server = None,
    timeout: Timeout = None,
    details: Details = False,
    as_json: JsonFlag = False,
) -> None:
    """Fit distributions to observed delays, and print them as a case's disturbances."""
    from designer.files.observation_file import opened_observations

    outputs = Outputs(export, inputs=(table_file,))
    with studies_at(server, timeout) as studies, opened_observations(table_file) as observations:
        result = studies.fit(observations, kind=kind, distribution=distribution)
    with outputs.written():
        save_tables(result, export)
    if details and not as_json:
        showing.details(result)
    else:
        deliver(result, showing.summarise, None, as_json=as_json)
