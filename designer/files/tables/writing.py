"""A model's data as pages."""

from typing import Any

from pydantic import BaseModel

from designer.files.shapes import Shape, unit_of
from designer.files.tables.cells import EMPTY_RECORD, cell_of, text_of
from designer.files.tables.plan import SETTINGS, Keys, Table, plan_of
from designer.files.tables.sheet import Page

_Row = dict[Keys, Any]
# Where the model's description supposes YAML, or the keys beside it.
_IN_A_CELL = {
    "route": "Track ids in order, such as: main, loop, main.",
    "deceleration_ms2": "For the model simple: the braking rate on level track.",
    "permitted_delay_s": "For simple: from the permitted curve to the start of braking.",
    "indication_delay_s": "For simple: from the indication curve to the permitted curve.",
    "percentage": "For lambda: the brake percentage, from 30 to 250.",
    "position": "For lambda and gamma: the brake position.",
}


def pages_of(value: BaseModel, *, explained: bool = False) -> list[Page]:
    """Every sheet and column is there to be filled in. `explained` puts their meanings above the headings."""
    root = plan_of(type(value))
    rows: dict[str, list[_Row]] = {table.name: [] for table in root.family()}
    settings = _row(root, value.model_dump(mode="json", exclude_unset=True, exclude_none=True), rows)
    lines = [
        [".".join(keys), settings.get(keys), meaning_of(keys, shape)]
        for keys, shape in (root.columns | root.holders).items()
        if keys in root.columns or keys in settings
    ]
    tables = (_page(table, rows[table.name], explained) for table in root.family()[1:])
    return [Page(SETTINGS, ["key", "value", "meaning"], lines), *tables]


def _row(table: Table, record: dict[str, Any], rows: dict[str, list[_Row]]) -> _Row:
    cells: _Row = {}
    children = {child.keys: child for child in table.children}

    def spread(keys: Keys, value: Any) -> None:
        if keys in table.columns:
            cells[keys] = cell_of(value, table.columns[keys])
        elif keys and not value:
            if table.holders[keys].default != ():
                cells[keys] = cell_of(value, Shape())
        elif child := children.get(keys):
            first = next(iter(child.columns), ("",))
            for item in value:
                row = _row(child, {first[0]: item} if child.is_plain else item, rows)
                if child.owner:
                    row[(child.owner,)] = cell_of(record["id"], Shape(str))
                rows[child.name].append(row or {first: EMPTY_RECORD})
        else:
            for key, inner in value.items():
                spread((*keys, key), inner)

    spread((), record)
    return cells


def _page(table: Table, rows: list[_Row], explained: bool) -> Page:
    owner = Shape(str, meaning=f"The id of the {table.owner} that the row belongs to.", required=True)
    columns: dict[Keys, Shape] = {(table.owner,): owner} if table.owner else {}
    columns |= table.columns
    columns |= {keys: shape for keys, shape in table.holders.items() if any(keys in row for row in rows)}
    return Page(
        table.name,
        [".".join(keys) for keys in columns],
        [[row.get(keys) for keys in columns] for row in rows],
        [meaning_of(keys, shape) for keys, shape in columns.items()] if explained else [],
    )


def meaning_of(keys: Keys, shape: Shape) -> str:
    parts = [_IN_A_CELL.get(keys[-1]) or shape.meaning or "Free text, one to a row."]
    if unit := unit_of(keys[-1]):
        parts.append(f"In {unit}.")
    if shape.choices or shape.scalar is bool:
        parts.append(f"One of: {', '.join(shape.choices or ('true', 'false'))}.")
    if shape.item and shape.item.is_pair:
        parts.append(f"One number, or pairs as in {': '.join(shape.item.fields)} | ...")
    if isinstance(shape.default, str | int | float) and shape.default != "":
        parts.append(f"Left empty: {text_of(shape.default)}.")
    elif shape.required and len(keys) == 1:
        parts.append("Required.")
    return " ".join(parts)
