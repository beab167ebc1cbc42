"""What a result comes to, in a sentence or two."""

from collections.abc import Iterator, Sequence

from designer.blocking.results import ScenarioResult
from designer.capacities.results import CapacityResult
from designer.checks.results import CheckResult, DesignResult
from designer.errors import some
from designer.reports.results import ReportResult
from designer.robustness.results import SimulateResult
from designer.tradeoffs.results import TradeOffResult


def verdict_of(result: object) -> str:
    """Empty for a result that judges nothing."""
    return " ".join(_sentences(result))


def _sentences(result: object) -> Iterator[str]:
    match result:
        case DesignResult():
            yield from _design(result)
        case CheckResult():
            yield (
                "Every check passes."
                if result.passed
                else f"Not compliant. Findings: {len(result.findings)}."
            )
            yield from _short(result.scenarios)
        case TradeOffResult():
            least = result.least_cost_compliant
            yield f"The cheapest compliant layout costs {least.cost:.12g}." if least else _NONE_COMPLIANT
            if result.ending != "finished":
                yield "The study was cut short."
        case CapacityResult(occupancy_percent=float(occupancy)):
            yield f"Occupancy under {result.system}: {occupancy:.1f} %."
            if result.within_limit is not None:
                yield f"That is {'within' if result.within_limit else 'over'} the limit."
            if over := [part.name for part in result.parts if part.within_limit is False]:
                yield f"Parts over their limit: {some(over)}."
            yield f"Conflicts in the timetable: {len(result.conflicts)}."
        case SimulateResult():
            yield f"Mean delay {result.mean_delay_s:.1f} s, level of service {result.level_of_service}."
        case ReportResult():
            yield result.verdict or ("Every check passes." if result.passed else "Not compliant.")


_NONE_COMPLIANT = "No compliant layout was found."


def _design(result: DesignResult) -> Iterator[str]:
    checked = result.verification
    if not result.compliant:
        yield "Not compliant."
    elif checked and not checked.passed:
        yield f"Fails its verification. Findings: {len(checked.findings)}."
    else:
        yield "Compliant, and every check passes." if checked else "Compliant."
    yield from _short(result.scenarios)
    if result.timetable and result.timetable.conflicts:
        yield f"Pairs of trains short of the buffer time: {len(result.timetable.conflicts)}."
    proof = "proved least" if result.optimal else f"with a lower bound of {result.lower_bound:.12g}"
    yield f"Cost {result.cost:.12g}, {proof} for {result.optimal_for or 'its targets'}."


def _short(scenarios: Sequence[ScenarioResult]) -> Iterator[str]:
    """By name, since a table that is cut may not show them."""
    for status, words in (("missed", "Missed"), ("within_tolerance", "Met only within tolerance")):
        if ids := [scenario.id for scenario in scenarios if scenario.status == status]:
            yield f"{words}: {some(ids, 6)}."
