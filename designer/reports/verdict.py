"""The verdict on all that the report holds."""

from typing import NamedTuple

from designer.checks.results import CheckResult
from designer.errors import counted
from designer.reports.capacity import CapacitySection


class Verdict(NamedTuple):
    clear: bool
    """Nothing in the report speaks against the layout or its timetable."""
    text: str


def verdict_on(checked: CheckResult, capacity: CapacitySection | None, not_simulated: bool) -> Verdict:
    missed = sum(scenario.status == "missed" for scenario in checked.scenarios)
    others = sum(finding.check != "headway" for finding in checked.findings)
    faults = [f"{counted(missed, 'headway requirement')} missed"] * bool(missed)
    faults += [counted(others, "other finding" if missed else "finding")] * bool(others)
    timetable = list(capacity.faults) if capacity else []
    if not_simulated and not (capacity and capacity.impossible):
        timetable.append("could not be simulated with its disturbances")
    against = f"the timetable {' and '.join(timetable)}"
    if faults:
        return Verdict(False, f"Not compliant: {', '.join(faults)}{f'; {against}' * bool(timetable)}.")
    if timetable:
        return Verdict(False, f"The layout passes its own checks, but {against}.")
    if not checked.scenarios:
        subject = "The rules are kept" + " and the timetable has no conflict" * bool(capacity)
        return Verdict(True, f"{subject}. The case has no headway requirement to check.")
    return Verdict(
        True, f"Compliant: every check passes{', and the timetable has no conflict' * bool(capacity)}."
    )
