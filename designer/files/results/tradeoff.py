"""The tables of a trade-off."""

from collections.abc import Iterator
from typing import Any

from designer.case import Layout
from designer.files.results.designs import schedule
from designer.files.results.table import Table, nested, notes, records, summary
from designer.files.shapes import shape_of
from designer.tradeoffs.results import Point, Price, ScenarioHeadway, TradeOffResult

_FIGURES = ["cost", "boards", "axle_counters", "worst_margin_s", "compliant", "lower_bound", "optimal"]
_POINT: dict[str, type] = {"set": str, "index": int}


def tradeoff_tables(result: TradeOffResult) -> Iterator[Table]:
    labelled = _labelled(result)
    yield points(result)
    yield records("prices", Price, result.prices)
    yield nested("headways", ScenarioHeadway, _POINT, ((label[:2], p.scenarios) for label, p in labelled))
    yield Table(
        "objectives",
        _POINT | {"objective": str, "value": float},
        [
            [*label[:2], *pair]
            for label, point in labelled
            for pair in zip(result.objectives, point.objective_values, strict=False)
        ],
    )
    # Even if it is empty, so that `equipment` is never read as one layout.
    chosen = result.picked or result.least_cost_compliant
    yield (own := schedule(chosen.layout if chosen else Layout(boards=())))
    rows = [[*label[:2], *row] for label, point in labelled for row in schedule(point.layout).rows]
    yield Table("equipment", _POINT | own.columns, rows)
    yield notes(result.notes)
    yield summary(result, "progress", "layout", "objective_values")


def points(result: TradeOffResult) -> Table:
    ids = dict.fromkeys(scenario.id for point in result.front for scenario in point.scenarios)
    keys = _FIGURES + ["buffer_s"] * any(point.buffer_s is not None for point in result.front)
    figures = {key: shape_of(Point).fields[key].scalar or float for key in keys}
    headways: dict[str, type] = {f"headway_s {id}": float for id in ids}
    rows = []
    for label, point in _labelled(result):
        reached = {scenario.id: scenario.headway_s for scenario in point.scenarios}
        values = [*(getattr(point, key) for key in keys), *map(reached.get, ids)]
        rows.append([*label, *values, point.optimal_for or None])
    return Table("points", _POINT | {"mark": str} | figures | headways | {"optimal_for": str}, rows)


def _labelled(result: TradeOffResult) -> list[tuple[list[Any], Point]]:
    """Each point with its set, its index there and its mark."""
    found: list[tuple[list[Any], Point]] = [
        *((["front", i, result.mark(i) or None], point) for i, point in enumerate(result.front)),
        *((["alternative", i, None], point) for i, point in enumerate(result.alternatives)),
    ]
    if least := result.off_the_front:
        found.append((["least_cost_compliant", 0, "cheapest compliant"], least))
    return found
