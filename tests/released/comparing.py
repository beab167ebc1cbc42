"""Where today's output differs from a release's. More keys, sheets and columns are no difference."""

import csv
import json
import math
from xml.etree import ElementTree

import openpyxl
import yaml

# Sentences for people. They must still be there, but their wording is no promise.
PROSE = {"notes", "assumptions", "message", "remedy", "reason", "cause", "shortfall.cause", "fixed_by"}


def differences(old, new, path="", exact=False):
    """Each as its path, with the old value and the new one."""
    if path.rpartition("/")[2] in PROSE and not exact:
        if old and not (new and type(new) is type(old)):
            yield path, old, new
    elif isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key in new:
                yield from differences(value, new[key], f"{path}/{key}", exact)
            else:
                yield f"{path}/{key} (gone)", value, None
    elif isinstance(old, list) and isinstance(new, list):
        if len(old) != len(new):
            yield f"{path} (length)", len(old), len(new)
        for i, pair in enumerate(zip(old, new, strict=False)):
            yield from differences(*pair, f"{path}/{i}", exact)
    elif {type(old), type(new)} <= {int, float}:
        if old != new and (exact or not math.isclose(old, new, rel_tol=1e-6, abs_tol=1e-9)):
            yield path, old, new
    elif old != new or type(old) is not type(new):
        yield path, old, new


def content(path):
    """A file as another program would read it, without any code of ours."""
    if path.is_dir():
        return {file.name: content(file) for file in path.iterdir()}
    if path.suffix == ".xlsx":
        return {sheet.title: _table(list(sheet.values)) for sheet in openpyxl.load_workbook(path)}
    text = path.read_text("utf-8-sig")
    if path.suffix == ".csv":
        return _table([list(map(_cell, row)) for row in csv.reader(text.splitlines(keepends=True))])
    if path.suffix == ".xml":
        cases = ElementTree.fromstring(text).iter("testcase")
        return {f"{case.get('classname')} {case.get('name')}": [part.tag for part in case] for case in cases}
    return json.loads(text) if path.suffix == ".json" else yaml.safe_load(text)


def _table(rows):
    headings, *rows = rows
    if list(headings[:2]) == ["key", "value"]:  # a case's settings, which have no order
        return {key: value for key, value, *_ in rows}
    places = {heading: place for place, heading in enumerate(headings)}
    return {"headings": places, "rows": [dict(zip(headings, r, strict=False)) for r in rows]}


def _cell(text):
    try:
        return float(text)
    except ValueError:
        return text
