"""Picking one point of a trade-off."""

from designer.errors import refusal
from designer.tradeoffs.options import TradeOffOptions
from designer.tradeoffs.results import Point, TradeOffResult


def check_budget(budget: float | None, least: float) -> None:
    if budget is not None and budget < least:
        raise refusal(
            ("budget",),
            f"{budget:g} is below the cost of the fixed equipment that the rules call for, {least:g}",
        )


def picked(result: TradeOffResult, options: TradeOffOptions) -> Point | None:
    front, alternatives, least = result.front, result.alternatives, result.least_cost_compliant
    if (budget := options.budget) is not None:
        dearest = [point for point in front if point.cost <= budget][-1]
        return least if least and least.cost <= budget and not dearest.compliant else dearest
    if (wanted := options.min_margin_s) is not None:
        margins = [point.worst_margin_s for point in front if point.worst_margin_s is not None]
        if not margins or max(margins) < wanted:
            best = f"the largest is {max(margins):.2f} s" if margins else "no scenario can be met"
            raise refusal(("min_margin_s",), f"no layout has a worst margin of {wanted:g} s; {best}")
        return next(point for point, margin in zip(front, margins, strict=True) if margin >= wanted)
    for key, index, points in (
        ("point", options.point, front),
        ("alternative", options.alternative, alternatives),
    ):
        if index is not None:
            if index >= len(points):
                raise refusal((key,), f"there is no {key} {index}; they run from 0 to {len(points) - 1}")
            return points[index]
    return None
