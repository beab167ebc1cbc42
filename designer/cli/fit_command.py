"""`sigdesign fit`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

import designer
from designer.cli.remote import Server, studies_at
from designer.cli.shell import deliver
from designer.cli.terminal import JsonFlag, figure, table

if TYPE_CHECKING:
    from designer.disturbances.results import FittedFamily


def fit(
    table_file: Annotated[
        Path,
        typer.Argument(
            metavar="TABLE", help="Observed delays or running times: CSV or xlsx.", show_default=False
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
    server: Server = None,
    as_json: JsonFlag = False,
) -> None:
    """Fit distributions to observed delays, and print them as a case's disturbances."""
    from designer.files.observation_file import opened_observations

    with studies_at(server) as studies, opened_observations(table_file) as observations:
        result = studies.fit(observations, kind=kind, distribution=distribution)
    deliver(result, _show, as_json=as_json)


def _row(found: "FittedFamily") -> list[str]:
    given = found.parameters.model_dump(exclude_defaults=True, exclude={"distribution", "values"})
    parameters = ", ".join(f"{key} {value:g}" for key, value in given.items())
    return [found.parameters.distribution, figure(found.aic), figure(found.ks_distance, 3), parameters]


def _show(result: "designer.FitResult") -> None:
    import yaml

    for group in result.groups:
        whose = group.service or group.train or "all trains"
        title = f"{result.kind} of {whose}: {group.observations} observations, {group.late} above zero"
        table(title, ["distribution", ">AIC", ">KS distance", "parameters"], map(_row, group.fits))
    rows = result.model_dump(mode="json", include={"disturbances"}, exclude_defaults=True)["disturbances"]
    print("disturbances:")
    for row in rows:
        # Escaped to ASCII, so that an id survives any console on its way to the case.
        print("  -", yaml.safe_dump(row, default_flow_style=True, sort_keys=False, width=sys.maxsize), end="")
