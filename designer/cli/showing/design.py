"""A design in words."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import designer
from designer.cli.likeness import and_alike, gist, groups
from designer.cli.showing import check
from designer.cli.showing.layouts import show_layout, show_scenarios, summarise_scenarios
from designer.cli.terminal import say, show_notes
from designer.errors import some

if TYPE_CHECKING:
    from designer.cli.summary import Summary

_MOST_NAMED = 6


def details(result: "designer.DesignResult") -> None:
    show_layout(result.layout)
    show_scenarios(result.scenarios)
    for text in result.assumptions:
        say(f"Assumed: {text}")
    show_notes(result.notes)
    for text in (*_obstacles(result), *_conflicts(result)):
        say(text, "red")
    if result.verification:
        check.show_findings(result.verification)
    say(f"The cost is for {result.optimal_for}.")
    if result.worst_margin_s is not None and not result.compliant:
        say(_margin(result))
    say()


def summarise(said: "Summary", result: "designer.DesignResult") -> None:
    said.notes(result.notes, result.assumptions)
    summarise_scenarios(said, result.scenarios)
    blocking = [and_alike(g[0], g) for g in groups((*_obstacles(result), *_conflicts(result)), gist)]
    said.listing("Why not all is met", [*blocking, *_shortfalls(result)], least=3)
    if result.verification:
        # The design has explained its headways already.
        others = [finding for finding in result.verification.findings if finding.check != "headway"]
        check.summarise_findings(said, others)
    if not result.compliant:
        said.say(f"Not compliant: {_why_not(result)}.", "bold red")
    _cost(said, result)
    if result.compliant and not result.scenarios:
        said.say("The rules are met. The case has no scenarios, so no headway is designed for.", "yellow")
    elif result.compliant:
        tolerated = sum(scenario.status == "within_tolerance" for scenario in result.scenarios)
        said.say(
            f"Compliant: {len(result.scenarios) - tolerated} met, {tolerated} within tolerance.", "bold green"
        )
    if result.verification:
        check.verdict(said, result.verification)


def _obstacles(result: "designer.DesignResult") -> list[str]:
    return [f"Kept board {each.name} prevents compliance: {each.cause}." for each in result.obstacles]


def _conflicts(result: "designer.DesignResult") -> list[str]:
    return [f"Conflict: {each}." for each in (result.timetable.conflicts if result.timetable else ())]


def _shortfalls(result: "designer.DesignResult") -> Iterator[str]:
    short = [(s, s.shortfall) for s in result.scenarios if s.shortfall]
    short.sort(key=lambda pair: (pair[0].status != "missed", pair[0].margin_s))
    for group in groups(short, lambda pair: (pair[0].status, gist(pair[1].cause))):
        (first, why), others = group[0], [scenario.id for scenario, _ in group[1:]]
        similar = f" Similar: {some(others, 2)}." * bool(others)
        yield f"{first.id} can reach {why.reachable_s:.2f} s alone: {why.cause}.{similar}"


def _why_not(result: "designer.DesignResult") -> str:
    if missed := [scenario.id for scenario in result.scenarios if scenario.status == "missed"]:
        count = f"{len(missed)} of {len(result.scenarios)}"
        names = some(missed, _MOST_NAMED)
        return f"missed {names} ({count})" if len(names) < 150 else f"missed {count} headways"
    return "the timetable has a conflict" if _conflicts(result) else "a rule is broken"


def _cost(said: "Summary", result: "designer.DesignResult") -> None:
    boards, counters = len(result.layout.boards), len(result.layout.axle_counters or ())
    counts = f"{boards} marker boards, {counters} axle counters, cost {result.cost:.12g}"
    proof = "optimal" if result.optimal else f"not proved least; lower bound {result.lower_bound:.12g}"
    required = {scenario.id: scenario.required_s for scenario in result.scenarios}
    eased = sum(target.target_s > required.get(target.id, target.target_s) for target in result.targets)
    terms = f" with {eased} of the headways eased to what can be reached" * bool(eased)
    said.say(f"{counts} ({proof}){terms}.", "bold")
    margins = []
    if result.timetable and result.timetable.least_buffer_s is not None:
        margins.append(f"Least buffer time between two trains: {result.timetable.least_buffer_s:.2f} s.")
    # Beside a missed headway, a margin would read as good news.
    if result.worst_margin_s is not None and result.compliant:
        margins.append(_margin(result))
    if margins:
        said.say(" ".join(margins))


def _margin(result: "designer.DesignResult") -> str:
    lost = sum(bool(s.shortfall and s.shortfall.reachable_s > s.required_s) for s in result.scenarios)
    leaving = f", leaving out the {lost} that no layout meets:" * bool(lost)
    return f"Worst margin{leaving} {result.worst_margin_s:.2f} s."
