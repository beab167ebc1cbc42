"""A trade-off's points as CSV."""

import csv
import io

from designer.files.results.tradeoff import points
from designer.tradeoffs.results import TradeOffResult


def front_csv(result: TradeOffResult) -> str:
    """Users' text appears only after a fixed prefix, so a spreadsheet takes none as a formula."""
    text, table = io.StringIO(), points(result)
    writer = csv.writer(text)
    writer.writerows([list(table.columns), *table.rows])
    writer.writerows([f"Credit: {p.layout.credit}"] for p in result.front[:1] if p.layout.credit)
    return "\ufeff" + text.getvalue()  # the mark tells Excel that it is UTF-8
