"""`sigdesign design`."""

from typing import Annotated, Literal

import typer

import designer
from designer.cli.layout_tables import show_layout, show_scenarios
from designer.cli.shell import CaseFile, Output, deliver, opened_case, protect
from designer.cli.terminal import JsonFlag, say


def design(
    case_file: CaseFile,
    method: Annotated[
        Literal["exact", "backward"], typer.Option(help="backward is the paper's plain pass, for comparison.")
    ] = "exact",
    blocks: Annotated[bool, typer.Option("--blocks", help="List the blocking times of every block.")] = False,
    output: Output = None,
    as_json: JsonFlag = False,
) -> None:
    """Place marker boards and axle counters at the least cost that meets every headway."""
    protect(output, case_file)
    with opened_case(case_file) as case:
        result = designer.design(case, method=method, blocks=blocks)
    deliver(result, _show, as_json=as_json, output=output, passed=result.compliant)


def _show(result: "designer.DesignResult") -> None:
    show_layout(result.layout)
    show_scenarios(result.scenarios)
    for text in result.assumptions:
        say(f"Assumed: {text}")
    for text in result.notes:
        say(f"Note: {text}")
    counts = (
        f"{len(result.layout.boards)} marker boards, {len(result.layout.axle_counters or ())} axle counters"
    )
    proof = "optimal" if result.optimal else f"lower bound {result.lower_bound:.12g}"
    margin = "" if result.worst_margin_s is None else f" Worst margin {result.worst_margin_s:.2f} s."
    say()
    say(f"{result.name or 'Design'}: {counts}, cost {result.cost:.12g} ({proof}).{margin}", "bold")
    missed = [scenario.id for scenario in result.scenarios if scenario.status == "missed"]
    tolerated = sum(scenario.status == "within_tolerance" for scenario in result.scenarios)
    if not result.compliant:
        why = f"missed {', '.join(missed)}" if missed else "a rule is broken"
        say(f"Not compliant: {why}.", "bold red")
    else:
        say(
            f"Compliant: {len(result.scenarios) - tolerated} met, {tolerated} within tolerance.", "bold green"
        )
