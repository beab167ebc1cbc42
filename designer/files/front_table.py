"""A trade-off's points as CSV."""

import csv
import io

from designer.tradeoffs.results import TradeOffResult

_KEYS = ["cost", "boards", "axle_counters", "worst_margin_s", "compliant", "lower_bound", "optimal"]


def front_csv(result: TradeOffResult) -> str:
    """Users' text appears only after a fixed prefix, so a spreadsheet takes none as a formula."""
    text = io.StringIO()
    writer = csv.writer(text)
    headways = [f"headway_s {scenario.id}" for scenario in result.front[0].scenarios]
    writer.writerow(["set", "index", "mark", *_KEYS, *headways])
    for name, points in (("front", result.front), ("alternative", result.alternatives)):
        for i, point in enumerate(points):
            figures = [*(getattr(point, key) for key in _KEYS), *(s.headway_s for s in point.scenarios)]
            writer.writerow([name, i, result.mark(i) if name == "front" else "", *figures])
    return "\ufeff" + text.getvalue()  # the mark tells Excel that it is UTF-8
