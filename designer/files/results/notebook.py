"""A result as a notebook shows it: HTML without scripts or a style sheet, which a notebook may strip."""

import re
from collections.abc import Iterator, Sequence
from html import escape
from typing import Any

from designer.files.results.table import NOTES, SUMMARY, Table
from designer.files.results.tabulating import tables_of
from designer.files.results.verdicts import verdict_of

MOST_ROWS, MOST_COLUMNS, MOST_LETTERS = 12, 40, 120
_LONGEST_SENTENCE = 2000
_ALSO_OPEN = ("headways", "findings", "conflicts", "obstacles")


def html_of(result: object) -> str:
    tables = [table for table in tables_of(result) if table.rows]
    # The classes are those by which MathJax 2 and 3 leave an element alone.
    parts = ['<div class="tex2jax_ignore mathjax_ignore">']
    if name := getattr(result, "name", ""):
        parts.append(f"<h4>{_text(name)}</h4>")
    if verdict := verdict_of(result):
        parts.append(f"<p><strong>{_text(verdict, _LONGEST_SENTENCE)}</strong></p>")
    for table in tables:
        if table.name.lower() in (NOTES, "assumptions"):
            parts += _section(table, _list(table), is_open=True)
        else:
            is_open = table is tables[0] or table.name in _ALSO_OPEN
            parts += _section(table, _grid(_upright(table) if table.name == SUMMARY else table), is_open)
    return "\n".join([*parts, "</div>"])


def _section(table: Table, body: Iterator[str], is_open: bool) -> Iterator[str]:
    count = len(table.rows)
    size = f"{count:,} row{'s' * (count != 1)}"
    yield f"<details{' open' * is_open}><summary><b>{table.name}</b> ({size})</summary>"
    yield from body
    beyond = {"rows": count - MOST_ROWS, "columns": len(table.columns) - MOST_COLUMNS}
    if cut := " and ".join(f"{number:,} more {what}" for what, number in beyond.items() if number > 0):
        yield f'<p>&hellip; {cut} in <code>.tables()["{table.name}"]</code></p>'
    yield "</details>"


def _upright(table: Table) -> Table:
    """One row as a column, of which none is cut."""
    pairs = zip(table.columns, table.rows[0], strict=True)
    return Table(SUMMARY, {"key": str, "value": str}, [list(pair) for pair in pairs if pair[1] is not None])


def _list(table: Table) -> Iterator[str]:
    yield "<ul>"
    yield from (f"<li>{_text(note, _LONGEST_SENTENCE)}</li>" for (note,) in table.rows[:MOST_ROWS])
    yield "</ul>"


def _grid(table: Table) -> Iterator[str]:
    sides = ["right" if kind in (int, float) else "left" for kind in table.columns.values()][:MOST_COLUMNS]

    def line(tag: str, values: Sequence[Any]) -> str:
        cells = (
            f'<{tag} style="text-align:{side};white-space:nowrap">{_text(value)}</{tag}>'
            for side, value in zip(sides, values, strict=False)
        )
        return f"<tr>{''.join(cells)}</tr>"

    rows = table.rows if table.name == SUMMARY else table.rows[:MOST_ROWS]
    columns = [
        _aligned(values) if kind is float else values
        for kind, values in zip(table.columns.values(), zip(*rows, strict=True), strict=True)
    ]
    yield '<div style="overflow-x:auto;margin-bottom:1em"><table>'
    yield f"<thead>{line('th', list(table.columns))}</thead><tbody>"
    yield from (line("td", row) for row in zip(*columns, strict=True))
    yield "</tbody></table></div>"


def _aligned(values: Sequence[float | None]) -> list[str | None]:
    """All with as many decimals as any of them needs, up to a millimetre in kilometres."""
    decimals = max(len(f"{value or 0:.6f}".rstrip("0").partition(".")[2]) for value in values)
    return [None if value is None else f"{value:.{decimals}f}" for value in values]


def _text(value: Any, most: int = MOST_LETTERS) -> str:
    if value is None:
        return ""
    text = f"{value:.10g}" if isinstance(value, float) else str(value)
    text = text if len(text) <= most else f"{text[: most - 1]}…"
    # Where the classes are not heeded, MathJax still finds no formula across a tag.
    return re.sub(r"[$\\`]", r"<span>\g<0></span>", escape(text))
