"""Fitted distributions in words."""

from typing import TYPE_CHECKING

import designer
from designer.cli.terminal import figure, say, table

if TYPE_CHECKING:
    from designer.cli.summary import Summary
    from designer.disturbances.results import FittedFamily, FittedGroup

_NEXT = "Next, copy these rows into the case; for a workbook, --export saves a sheet."
"""It stands before the rows, so that all after them is YAML."""


def _row(found: "FittedFamily") -> list[str]:
    given = found.parameters.model_dump(exclude_defaults=True, exclude={"distribution", "values"})
    parameters = ", ".join(f"{key} {value:g}" for key, value in given.items())
    return [found.parameters.distribution, figure(found.aic), figure(found.ks_distance, 3), parameters]


def details(result: "designer.FitResult") -> None:
    for group in result.groups:
        title = (
            f"{result.kind} of {_whose(group)}: {group.observations} observations, {group.late} above zero"
        )
        table(title, ["distribution", ">AIC", ">KS distance", "parameters"], map(_row, group.fits))
    say(_NEXT)
    say("\n".join(["disturbances:", *(line for row in _rows(result) for line in row)]))


def summarise(said: "Summary", result: "designer.FitResult") -> None:
    said.table(
        f"The best fit of {result.kind}",
        ["of", ">observations", ">above zero", "distribution", ">KS distance"],
        (
            [
                _whose(g),
                str(g.observations),
                str(g.late),
                g.fits[0].parameters.distribution,
                figure(g.fits[0].ks_distance, 3),
            ]
            for g in result.groups
        ),
    )
    said.say(_NEXT)
    said.code("disturbances:", _rows(result))


def _whose(group: "FittedGroup") -> str:
    return group.service or group.train or "all trains"


def _rows(result: "designer.FitResult") -> list[list[str]]:
    """The lines of each row, as a YAML case takes them."""
    import yaml

    rows = result.model_dump(mode="json", include={"disturbances"}, exclude_defaults=True)["disturbances"]
    # Escaped to ASCII, so that an id survives any console on its way to the case.
    texts = (yaml.safe_dump(row, default_flow_style=True, sort_keys=False, width=50) for row in rows)
    return [("  - " + text.rstrip().replace("\n", "\n   ")).splitlines() for text in texts]
