"""A robustness study in words."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import designer
from designer.cli.terminal import figure, say, show_notes, table
from designer.errors import counted

if TYPE_CHECKING:
    from designer.cli.summary import Summary

_HEADLINES = {
    "mean_delay_s": "mean delay at the exit, s",
    "mean_knock_on_s": "mean delay caused by other trains, s",
    "max_knock_on_s": "largest delay caused by other trains, s",
    "punctuality_3_min_percent": "arrivals within 3 minutes, %",
    "punctuality_5_min_percent": "arrivals within 5 minutes, %",
    "dynamic_consumption_percent": "share of the period used as run, %",
}
_CURVE = [">buffer s", ">supplement %", ">trains an hour", ">punctual %", ">mean delay s", ">index F"]


def details(result: "designer.SimulateResult") -> None:
    table(
        f"{result.runs} runs under {result.system}, policy {result.policy}, with 95 % confidence intervals",
        ["measure", ">value", ">from", ">to"],
        ([m.name, *map(figure, (m.value, m.low, m.high))] for m in result.measures),
    )
    table(
        "By service",
        ["service", ">mean delay at the exit, s"],
        ([s.id, figure(s.mean_delay_s)] for s in result.services),
    )
    if result.curve:
        table("Capacity and reliability", _CURVE, _curve(result))
    show_notes(result.notes)
    say()


def summarise(said: "Summary", result: "designer.SimulateResult") -> None:
    said.notes(result.notes)
    said.table("Capacity and reliability", _CURVE, _curve(result))
    said.table(
        "By service, latest first",
        ["service", ">mean delay at the exit, s"],
        ([s.id, figure(s.mean_delay_s)] for s in sorted(result.services, key=lambda s: -s.mean_delay_s)),
    )
    headlines = (measure for measure in result.measures if measure.name in _HEADLINES)
    said.table(
        f"{counted(result.runs, 'run')} under {result.system}, policy {result.policy}",
        ["measure", ">value", ">95 % interval from", ">to"],
        ([_HEADLINES[m.name], *map(figure, (m.value, m.low, m.high))] for m in headlines),
        least=len(_HEADLINES),
    )
    if best := result.best:
        margins = f"a buffer of {best.buffer_s:g} s and a supplement of {best.supplement_percent:g} %"
        said.say(
            f"At most {best.trains_per_hour:.1f} trains an hour hold the target, with {margins}.", "bold"
        )
    stops = f"{result.unplanned_stops:.1f} unplanned stops a period"
    said.say(
        f"Mean delay {result.mean_delay_s:.1f} s, {stops}, level of service {result.level_of_service}.",
        "bold",
    )


def _curve(result: "designer.SimulateResult") -> Iterator[list[str]]:
    for p in result.curve:
        traffic = p.buffer_s, p.supplement_percent, p.trains_per_hour
        yield list(map(figure, (*traffic, p.punctuality.value, p.mean_delay_s, p.index_f)))
