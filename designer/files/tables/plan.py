"""Which sheets and columns a model has.

Each list of records is a sheet, and nested records are dotted columns. A list inside a record with an id
is a sheet whose first column names that id. What is left over stands in the sheet `settings`.
"""

from dataclasses import dataclass, field
from functools import cache

from pydantic import BaseModel

from designer.files.shapes import Shape, shape_of

Keys = tuple[str, ...]
SETTINGS = "settings"
INSTRUCTIONS = "instructions"
"""The template's first sheet, which holds no data."""
_LONGEST_NAME = 31
_FIRST_CHOICE = {("systems", "moving_block", "no_stop_zones")}
"""Saved workbooks know these lists by their short name, which a list higher up would otherwise take."""


@dataclass
class Table:
    name: str
    keys: Keys = ()
    """From a record of the owning table to this list."""
    columns: dict[Keys, Shape] = field(default_factory=dict)
    holders: dict[Keys, Shape] = field(default_factory=dict)
    """Records and lists that are spread out, and need a cell only to say that they are empty."""
    children: list["Table"] = field(default_factory=list)
    owner: str = ""
    """The heading of the column that names the owning record."""
    is_plain: bool = False
    """Its rows are single values."""

    def family(self) -> list["Table"]:
        return [self, *(table for child in self.children for table in child.family())]


@cache
def plan_of(model: type[BaseModel]) -> Table:
    root = Table(SETTINGS)
    _spread(root, shape_of(model), ())
    taken = {SETTINGS}
    for table in sorted(
        root.family()[1:], key=lambda t: (t.keys not in _FIRST_CHOICE, bool(t.owner), len(t.keys))
    ):
        longer = ["_".join(filter(None, (table.owner, *table.keys)[-n:])) for n in range(1, 9)]
        names = [name[-_LONGEST_NAME:] for name in [*longer, f"{table.name}_{len(taken)}"]]
        table.name = next(name for name in names if name not in taken)
        taken.add(table.name)
    return root


def _spread(table: Table, record: Shape, prefix: Keys) -> None:
    is_root = not table.keys
    for key, shape in sorted(record.fields.items(), key=lambda entry: entry[0] != "id"):
        keys, item = (*prefix, key), shape.item
        # The rows of a sheet can name their owner only by an id that is unique in the file.
        can_own = is_root or (("id",) in table.columns and not table.owner)
        if shape.fields and not shape.scalar and not item:
            table.holders[keys] = shape
            _spread(table, shape, keys)
        elif item and not shape.scalar and can_own and (item.fields or is_root):
            table.holders[keys] = shape
            table.children.append(child := Table(key, keys, is_plain=not item.fields))
            if not is_root:
                owner = table.keys[-1].removesuffix("s")
                child.owner = f"of_{owner}" if owner in item.fields else owner
            if item.fields:
                _spread(child, item, ())
            else:
                child.columns[(key.removesuffix("s"),)] = item
        else:
            table.columns[keys] = shape
