"""A check in words."""

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING

import designer
from designer.cli.likeness import and_alike, gist, groups
from designer.cli.showing.layouts import show_scenarios, summarise_scenarios
from designer.cli.terminal import figure, say, show_notes, table
from designer.errors import counted, some

if TYPE_CHECKING:
    from designer.checks.results import Finding
    from designer.cli.summary import Summary


def details(result: "designer.CheckResult") -> None:
    show_scenarios(result.scenarios)
    cascades = [
        [
            c.scenario,
            b.board,
            figure(b.km, 3),
            figure(b.hindered_at_s),
            figure(b.brakes_at_s),
            figure(b.time_lost_s),
        ]
        for c in result.cascades
        for b in c.boards
    ]
    if cascades:
        columns = ["scenario", "board", ">km", ">hindered at", ">brakes at", ">time lost"]
        table("Cascade braking: the headway at which each board first tells, s", columns, cascades)
    extensions = [
        [
            a.scenario,
            e.board,
            *map(figure, (e.time_s, e.speed_kmh, e.authority_m, e.braking_distance_m, e.spare_m)),
        ]
        for a in result.authority_checks
        for e in a.extensions
    ]
    if extensions:
        columns = ["scenario", "board", ">time s", ">km/h", ">authority m", ">braking m", ">spare m"]
        table("Movement authority, one second before each extension", columns, extensions)
    show_notes(result.notes)
    show_findings(result)
    say()


def show_findings(result: "designer.CheckResult") -> None:
    if result.spare_boards:
        say(f"The headways allow taking out any one of: {', '.join(result.spare_boards)}.")
    for finding in result.findings:
        say(_in_words(finding))


def summarise(said: "Summary", result: "designer.CheckResult") -> None:
    said.notes(result.notes)
    summarise_scenarios(said, result.scenarios)
    summarise_findings(said, result.findings)
    if result.spare_boards and result.passed:
        said.say(f"The headways allow taking out any one of: {some(result.spare_boards)}.")
    verdict(said, result)


def summarise_findings(said: "Summary", findings: Sequence["Finding"]) -> None:
    alike = groups(findings, _kind)
    said.listing("Findings", [and_alike(_in_words(max(g, key=_excess)), g) for g in alike], least=6)


def verdict(said: "Summary", result: "designer.CheckResult") -> None:
    if result.passed:
        pairs = zip(result.scenarios, result.cascades, strict=True)
        gap = max((abs(s.headway_s - c.simulated_headway_s) for s, c in pairs), default=0)
        agree = f" Simulated and calculated headways agree within {gap:.2f} s."
        agree = agree if result.scenarios else " The case has no scenarios, so no headway is checked."
        said.say(f"All checks passed.{agree}", "bold green")
    else:
        missed = sum(scenario.status == "missed" for scenario in result.scenarios)
        headways = f" Missed headways: {missed} of {len(result.scenarios)}." * bool(missed)
        said.say(f"Checks failed: {counted(len(result.findings), 'finding')}.{headways}", "bold red")


def _in_words(finding: "Finding") -> str:
    where = f"track {finding.track}, km {finding.km:.3f}"
    return f"{finding.check} ({where}): {finding.message}. Remedy: {finding.remedy}."


def _kind(finding: "Finding") -> Hashable:
    return finding.check, finding.subject if finding.check == "rule" else gist(finding.remedy)


def _excess(finding: "Finding") -> float:
    return 0 if finding.measured is None or finding.limit is None else abs(finding.measured - finding.limit)
