"""One value in one cell, so that it reads back unchanged."""

import json
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from designer.files.document import Written
from designer.files.shapes import Shape, unit_of
from designer.files.tables.sheet import Sheet, Shown

FORMULA_STARTS = ("=", "+", "-", "@", "\uff1d", "\uff0b", "\uff0d", "\uff20")
EMPTY_RECORD = "{}"
# What XML cannot hold, and what Excel would take for its own escapes.
_UNSAFE = re.compile("[\x00-\x08\x0b-\x1f\ufeff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)|(?<=x005F)_")
_SEPARATORS = re.compile(r"[,;|\n]|->|[>→]")
_BETWEEN_PAIRS = re.compile(r"[|;\n]|, (?=[\d.]+ ?:)")
# How people also write times. As seconds, these would hardly be meant.
_WITHOUT_COLON = {
    "at_s": r"0(?!000)\d[0-5]\d|[012]?\d\.[0-5]\d(?<!0\.00)",
    **dict.fromkeys(("headway_s", "dwell_s", "min_dwell_s"), r"\d\.[0-5]\d(?<!0\.00)"),
}


def _is_guarded(text: str) -> bool:
    return text.startswith("'") and text[1:].startswith(FORMULA_STARTS)


def _needs_quotes(text: str) -> bool:
    if text != text.strip() or text in ("", "#", EMPTY_RECORD) or text.startswith("# "):
        return True
    return _is_guarded(text) or bool(_UNSAFE.search(text)) or text[0] == text[-1] == '"'


def _json(value: Any) -> str:
    return _UNSAFE.sub(lambda match: f"\\u{ord(match[0]):04x}", json.dumps(value, ensure_ascii=False))


def _loaded(text: str) -> Any:
    try:
        value = json.loads(text)
        json.dumps(value, ensure_ascii=False).encode()  # a lone surrogate is not text
    except (ValueError, RecursionError):
        raise ValueError("starts with a bracket, but is not valid JSON") from None
    return value


def cell_of(value: Any, shape: Shape) -> Any:
    if isinstance(value, str) and (shape.scalar and not shape.item):
        return _json(value) if _needs_quotes(value) else value
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return int(value)
    if value is None or isinstance(value, int | float):
        return value
    if isinstance(value, list) and value and shape.item:
        if shape.item.is_pair:
            return " | ".join(": ".join(map(_figure, row.values())) for row in value)
        plain = all(isinstance(v, str) and not (_needs_quotes(v) or _SEPARATORS.search(v)) for v in value)
        if plain and not value[0].startswith(("[", "{")):
            return ", ".join(value)
    return _json(value)


def _figure(value: float) -> str:
    # Three decimals could be taken for thousands.
    return re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value).removesuffix(".0"))


def text_of(cell: Any) -> str:
    if isinstance(cell, Shown):
        return cell.text
    if not isinstance(cell, str):
        return str(cell).lower() if isinstance(cell, bool) else str(cell).removesuffix(".0")
    if cell[0] == cell[-1] == '"':
        with suppress(ValueError):
            if isinstance(inner := _loaded(cell), str) and _needs_quotes(inner):
                return inner
    return cell[1:] if _is_guarded(cell) else cell


def value_of(cell: Any, shape: Shape, sheet: Sheet, key: str, unit: str = "") -> Any:
    """Raises ValueError. Numbers stay as they are written: the whole file decides how to read them.

    `unit` is that of the cell's column, if it is not the key's own.
    """

    def written(text: str) -> Written:
        found = Written.in_file(text.strip(), sheet.file, sheet.likely_mark)
        found.unit = unit
        return found

    if (shape.item or shape).scalar is str and not (shape.item and isinstance(cell, str)):
        return [text_of(cell)] if shape.item else text_of(cell)
    if isinstance(cell, Shown) and shape.item and ":" in cell.figure:
        cell = cell.figure  # a pair that was taken for a time
    if not isinstance(cell, str):
        value = _number(cell, key, unit, written)
        return [value] if shape.item and not shape.scalar and not shape.item.fields else value
    if unit and shape.item and (cell.startswith("[") or (shape.item.is_pair and ":" in cell)):
        raise ValueError(f"a list cannot be given in {unit}; give it in the unit of the key")
    if cell.startswith(("[", "{")) or not (shape.scalar or shape.item or shape.fields):
        return _loaded(cell) if cell.startswith(("[", "{", '"')) else cell
    if cell.startswith("=") and (shape.item or shape).scalar is not str:
        raise ValueError("is a formula that has stayed text; format the cell as General and type it again")
    cell = text_of(cell)
    if shape.item and shape.item.is_pair and (":" in cell or not shape.scalar):
        pairs = [pair.split(":") for pair in _BETWEEN_PAIRS.split(cell) if pair.strip()]
        if any(len(pair) != 2 for pair in pairs):
            raise ValueError(f"{cell!r} should be pairs with a bar between them, as in 0: 0.8 | 120: 0.4")
        return [list(map(written, pair)) for pair in pairs]
    if shape.item and not shape.scalar:
        if shape.item.scalar is not str and re.search(r"\d,\d", cell):
            if not re.search(r"[;|\n]", cell):
                raise ValueError(f"{cell!r} is ambiguous: part the numbers with semicolons")
            return [written(part) for part in re.split(r"[;|\n]", cell) if part.strip()]
        return [written(part) for part in _SEPARATORS.split(cell) if part.strip()]
    return written(cell)


def _number(cell: Any, key: str, unit: str, written: Callable[[str], Written]) -> Any:
    if isinstance(cell, Shown):
        value = Written.exact(cell.figure) if cell.is_exact else written(cell.figure)
        value.unit, value.shows_hours = cell.unit or unit, cell.shows_hours
        if cell.is_fraction and unit_of(key) == "‰" and 0 < abs(float(cell.figure)) <= 0.2:
            return Written.exact(float(cell.figure) * 1000)
        return value
    if isinstance(cell, bool):
        return cell
    if not unit:
        return cell
    value = Written.exact(cell)
    value.unit = unit
    return value


def _below_one(cell: Any) -> float | None:
    if isinstance(cell, str) and re.fullmatch(r"0[.,]\d+", cell):
        cell = float(cell.replace(",", "."))
    return cell if isinstance(cell, float) and 0 < cell < 1 else None


def doubt_about(cell: Any, key: str, unit: str = "") -> str:
    """A note on a number that is read as it stands, but may not be what was typed."""
    if isinstance(cell, Shown) and cell.words:
        return f"{cell.words!r} in its format is passed over"
    if not unit and key in _WITHOUT_COLON:
        text = cell.text if isinstance(cell, Shown) and not cell.unit else cell
        if isinstance(text, str) and re.fullmatch(_WITHOUT_COLON[key], text):
            return "is read as seconds; if it is a time such as 07:05 or 2:30, write it with a colon"
    if not unit and (figure := _below_one(cell)):
        if key == "length_m":
            return "is read as metres, and is less than one; if it is in kilometres, write km after it"
        # A time that is pasted without its format shows as a part of a day.
        seconds = figure * 86400
        if unit_of(key) == "s" and round(figure, 3) != figure and abs(seconds - round(seconds)) < 0.05:
            return (
                "is read as less than a second, but looks like a time that has lost its format; "
                "type it again, in seconds or as h:mm:ss"
            )
    # A spreadsheet takes a typed 1:200 for an hour and 200 minutes, and shows that in days.
    is_odd = (
        unit_of(key) == "‰"
        and type(cell) is float
        and 0.08 < cell < 1.5
        and abs(round(cell, 6) - cell) > 1e-9
    )
    if is_odd and abs((run := round(cell * 1440) - 60) + 60 - cell * 1440) < 1e-6:
        return (
            f"{cell:.4f} ‰ is also what a spreadsheet makes of 1:{run}; if that was meant, write 1 in {run}"
        )
    return ""
