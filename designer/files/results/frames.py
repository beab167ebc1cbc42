"""Tables as pandas DataFrames."""

from typing import Any

import pandas as pd

from designer.files.results.table import Table
from designer.files.results.tabulating import tables_of

_DTYPES = {str: "string", float: "float64", int: "int64", bool: "bool", object: "object"}
_WITH_GAPS = _DTYPES | {int: "Int64", bool: "boolean"}


def frames_of(result: object) -> dict[str, pd.DataFrame]:
    return {table.name: _frame(table) for table in tables_of(result)}


def _frame(table: Table) -> pd.DataFrame:
    series: dict[str, Any] = {}
    for i, (heading, kind) in enumerate(table.columns.items()):
        values = [row[i] for row in table.rows]
        series[heading] = pd.Series(values, dtype=(_WITH_GAPS if None in values else _DTYPES)[kind])
    return pd.DataFrame(series)
