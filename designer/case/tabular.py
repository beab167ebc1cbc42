"""The base of the values that can be had as tables: results, cases and layouts."""

from typing import TYPE_CHECKING

from designer.case.fields import Value

if TYPE_CHECKING:
    from pandas import DataFrame


class Tabular(Value):
    # These imports point upward, and pandas is slow to load, so they wait until they are needed.

    def tables(self) -> "dict[str, DataFrame]":
        """Each of its tables by name, with the rows and columns that an export to Excel or CSV has."""
        from designer.files.results.frames import frames_of

        return frames_of(self)

    def _repr_html_(self) -> str:
        from designer.files.results.notebook import html_of

        return html_of(self)
