"""A table whose columns have types, and how records become its rows."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel

from designer.files.shapes import Shape, shape_of
from designer.files.tables.cells import cell_of, text_of
from designer.files.tables.plan import Keys
from designer.files.tables.sheet import Page

NOTES, SUMMARY = "notes", "summary"
_TEXT = Shape(str)


@dataclass(frozen=True)
class Table:
    name: str
    columns: dict[str, type]
    """By heading: str, float, int or bool, or object for a column of mixed values."""
    rows: list[list[Any]]
    """Text stands as the user wrote it, and an empty cell is None."""

    def with_last(self, *last: str) -> "Table":
        places = {heading: place for place, heading in enumerate(self.columns)}
        order = [*(heading for heading in places if heading not in last), *last]
        rows = [[row[places[heading]] for heading in order] for row in self.rows]
        return Table(self.name, {heading: self.columns[heading] for heading in order}, rows)

    def page(self) -> Page:
        return Page(self.name, list(self.columns), [[cell_of(v, _TEXT) for v in row] for row in self.rows])


def from_page(page: Page, shapes: Mapping[str, Shape]) -> Table:
    """For a page that `cell_of` has filled. A heading without a shape is of text."""
    rows = [[text_of(cell) if cell and isinstance(cell, str) else cell for cell in row] for row in page.rows]
    return Table(page.name, {heading: _type(shapes.get(heading, _TEXT)) for heading in page.headings}, rows)


def records(
    name: str, model: type[BaseModel], items: Iterable[BaseModel], without: Collection[str] = ()
) -> Table:
    """A row for each item. A record inside it gives dotted columns; a list of records gives none."""
    columns = list(_columns(shape_of(model), (), without))
    rows = [[_value(item, keys, shape) for keys, shape in columns] for item in items]
    return Table(name, {".".join(keys): _type(shape) for keys, shape in columns}, rows)


def nested(
    name: str,
    model: type[BaseModel],
    owners: dict[str, type],
    groups: Iterable[tuple[Sequence[Any], Iterable[BaseModel]]],
) -> Table:
    """Lists that lie inside other records. Each group has the cells that name its owner, and its items."""
    owned = [(owner, item) for owner, items in groups for item in items]
    table = records(name, model, (item for _, item in owned))
    rows = [
        [*(None if cell == "" else cell for cell in owner), *row]
        for (owner, _), row in zip(owned, table.rows, strict=True)
    ]
    return Table(name, owners | table.columns, rows)


def texts(name: str, heading: str, lines: Iterable[str]) -> Table:
    return Table(name, {heading: str}, [[line or None] for line in lines])


def notes(lines: Iterable[str]) -> Table:
    return texts(NOTES, "note", lines)


def summary(result: BaseModel, *without: str, **more: tuple[type, Any]) -> Table:
    """One row, of the result's single values and `more`."""
    table = records(SUMMARY, type(result), [result], {"format", NOTES, *without})
    columns = table.columns | {heading: kind for heading, (kind, _) in more.items()}
    return Table(SUMMARY, columns, [[*table.rows[0], *(value for _, value in more.values())]])


def _columns(record: Shape, prefix: Keys, without: Collection[str]) -> Iterator[tuple[Keys, Shape]]:
    for key, shape in record.fields.items():
        if key in without or (shape.item and shape.item.fields):
            continue
        if shape.fields:
            yield from _columns(shape, (*prefix, key), without)
        else:
            yield (*prefix, key), shape


def _type(shape: Shape) -> type:
    if shape.item or shape.fields:
        return object if shape.scalar else str
    return shape.scalar or str


def _value(value: Any, keys: Keys, shape: Shape) -> Any:
    for key in keys:
        value = None if value is None else getattr(value, key)
    if value in ("", ()):
        return None
    return cell_of(list(value), shape) if isinstance(value, tuple) else value
