"""The public input formats: the case and the layout."""

from designer.case.case import Case
from designer.case.layout import AxleCounter, Board, Layout
from designer.case.parsing import parse_case

__all__ = ["AxleCounter", "Board", "Case", "Layout", "parse_case"]
