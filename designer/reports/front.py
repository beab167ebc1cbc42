"""Equipment against headway: the front's figures without its layouts, and each requirement's price."""

from typing import NamedTuple

from designer.case import Case
from designer.tradeoffs.candidates import Candidate, Setting
from designer.tradeoffs.front import front_steps, undominated
from designer.tradeoffs.prices import prices
from designer.tradeoffs.results import Price
from designer.tradeoffs.thinning import ThinnedFront
from designer.units import km_from_mm

# The whole front has a layout for each board, so its effort grows with the square of the line.
_WHOLE_UP_TO_KM, _LONGEST_PART_KM = 150, 40
_POINTS = 20


class FrontPoint(NamedTuple):
    cost: float
    margin_s: float
    text: str


class Front(NamedTuple):
    points: list[FrontPoint]
    whole: bool
    """Else it is thinned."""
    least_compliant: FrontPoint | None
    unattainable: set[str]
    prices: list[Price]


def front_of(case: Case) -> Front:
    """Raises InputError."""
    setting = Setting(case)
    lengths = [
        km_from_mm(sum(int(stretch.sites[-1] - stretch.sites[0]) for stretch in part.stretches))
        for part in setting.plan.parts
    ]
    whole = sum(lengths) <= _WHOLE_UP_TO_KM and max(lengths, default=0) <= _LONGEST_PART_KM
    thinned = None if whole else ThinnedFront(setting, _POINTS)
    steps = list(thinned.steps() if thinned else front_steps(setting))

    def point(step: Candidate) -> FrontPoint:
        counters = len(setting.railway.network.own_counters(step.equipment))
        proof = "proved least" if step.lower_bound == step.cost else f"lower bound {step.lower_bound:g}"
        text = f"cost {step.cost:g} ({proof}), {step.boards} boards, {counters} counters"
        return FrontPoint(step.cost, setting.worst_margin_s(step.headways) or 0, text)

    return Front(
        [point(step) for step in undominated(setting, steps)],
        thinned is None or thinned.whole,
        point(least) if (least := setting.least_compliant) else None,
        {case.scenarios[i].id for i in setting.goals.limits},
        list(prices(setting)),
    )
