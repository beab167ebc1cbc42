"""The design study."""

from typing import get_args

import numpy as np

from designer.blocking.headway import ROUNDING_S, seconds
from designer.blocking.railway import Railway
from designer.case import Case
from designer.errors import refusal, unknown
from designer.network.breaches import breaches
from designer.network.naming import board_names, counter_names
from designer.placement.backward import backward_pass
from designer.placement.brief import agree_brief
from designer.placement.margin import Dial, widen
from designer.placement.reasons import defended, plain_layout
from designer.placement.results import DesignResult, Method
from designer.placement.shortfalls import explained
from designer.placement.site_plan import SitePlan


def design(case: Case, *, method: Method = "exact", blocks: bool = False) -> DesignResult:
    """A layout of least cost that meets every headway and, among those, has the largest worst margin.

    With `blocks`, each scenario lists the blocking times of every block that it covers.
    Raises InputError for a case that cannot be studied; a headway that cannot be met is a result.
    """
    if method not in get_args(Method):
        raise refusal(("method",), unknown("method", method, get_args(Method)))
    railway = Railway(case)
    if not case.services:
        raise refusal(
            ("services",), "a design needs a service: a track gets boards for the trains that use it"
        )
    plan = SitePlan(railway, railway.fixed.equipment)
    brief, placed = agree_brief(plan)
    lower_bound = plan.cost(sum(part.bound for part in placed))
    if method == "backward":
        equipment = backward_pass(plan, brief.targets(brief.held))
    else:
        dial = Dial(brief, brief.held, follows=brief.held == brief.required)
        equipment = plan.equipment(widen(dial, plan.parts, placed))

    names, headways = board_names(railway.network, equipment), railway.headways(equipment)
    layout = plain_layout(equipment, names, counter_names(railway.network, equipment))
    scenarios = explained(railway.results(equipment, names, blocks=blocks), plan, brief)
    broken = [
        f"A rule is broken: {b.message}." for b in breaches(railway.network, railway.fixed, equipment, names)
    ]
    margins, cost = (brief.required - headways)[brief.attainable], plan.cost_of(equipment)
    return DesignResult(
        name=case.name,
        method=method,
        compliant=not broken and all(scenario.status != "missed" for scenario in scenarios),
        cost=cost,
        lower_bound=lower_bound,
        optimal=cost == lower_bound and not broken and bool((headways <= brief.held + ROUNDING_S).all()),
        worst_margin_s=seconds(margins.min()) if len(margins) else None,
        layout=defended(layout, plan, equipment, np.maximum(brief.held, headways)),
        scenarios=scenarios,
        notes=(*brief.notes, *broken),
        assumptions=case.assumptions,
    )
