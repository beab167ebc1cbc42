"""Case files: YAML, JSON, a workbook or a folder of CSV tables."""

import json
import os
from pathlib import Path
from typing import Any

import yaml

from designer.case import Case, Layout, parse_case
from designer.errors import LAYOUT, refusal
from designer.files.document import Document, parse_document, read_bytes
from designer.files.encoding import encoded_as
from designer.files.output import write_whole
from designer.files.shapes import shape_of
from designer.files.tables.kinds import IS_LAYOUT, holds_tables, is_workbook, names_tables
from designer.files.tidying import validated

_NOT_ONE_TABLE = "a case has several tables: name a workbook (.xlsx) or a folder of CSV files"


def load_case(path: str | os.PathLike[str], *, encoding: str | None = None) -> Case:
    """Read and validate a case. `encoding` is for text that is not Unicode. Raises InputError."""
    with encoded_as(encoding):
        return case_in(case_document(Path(path)))


def case_document(path: Path) -> Document:
    if not os.path.isdir(path):
        return parse_case_file(read_bytes(path), str(path))
    from designer.files.tables import reading, storage

    return reading.case_document_of(storage.folder_sheets(path, reading.headings_of(Case)), str(path))


def parse_case_file(content: bytes, name: str) -> Document:
    if not holds_tables(content, name):
        return parse_document(content, name)
    if not is_workbook(content) and name.lower().endswith((".csv", ".tsv")):
        raise refusal((), _NOT_ONE_TABLE, name)
    from designer.files.tables import reading, storage

    return reading.case_document_of(storage.sheets_in(content, name, set()), name)


def case_in(document: Document) -> Case:
    with document.blamed():
        keys = set(document.data) if isinstance(document.data, dict) else set()
        if keys & {"boards", LAYOUT} and "line" not in keys:
            raise refusal((), IS_LAYOUT, document.name)
        return validated(document, document.data, shape_of(Case), parse_case)


def save_case(case: Case, path: str | os.PathLike[str], *, explained: bool = False) -> None:
    """Write .json, .xlsx, CSV tables for a name without an extension, or else YAML. Raises InputError.

    `explained` puts the meaning of each column of a table above it.
    """
    path = Path(path)
    if not names_tables(path):
        write_whole(path, case_text(case, as_json=path.suffix.lower() == ".json"))
    elif path.suffix.lower() == ".csv" and not path.is_dir():
        raise refusal((), _NOT_ONE_TABLE, str(path))
    else:
        from designer.files.tables import storage, writing

        storage.save_pages(writing.pages_of(case, explained=explained), path)


def case_text(case: Case | Layout, *, as_json: bool = False) -> str:
    """The case or layout as a file holds it, with the keys that were given."""
    data = {"format": case.format, **case.model_dump(mode="json", exclude_unset=True, exclude_none=True)}
    if as_json:
        return json.dumps(data, indent=2, ensure_ascii=False) + "\n"
    return yaml.dump(data, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=110)


class _Dumper(yaml.SafeDumper):
    """Writes each row of a table on one line, and whole numbers without a decimal point."""

    def represent_row(self, data: dict[str, Any]) -> yaml.Node:
        flat = not any(isinstance(value, dict | list) for value in data.values())
        return self.represent_mapping("tag:yaml.org,2002:map", data, flow_style=flat)

    def represent_number(self, data: float) -> yaml.Node:
        return self.represent_int(int(data)) if data.is_integer() else self.represent_float(data)

    def represent_text(self, data: str) -> yaml.Node:
        # Only double quotes keep these, which YAML takes for line breaks.
        style = '"' if "\u2028" in data or "\u2029" in data else None
        return self.represent_scalar("tag:yaml.org,2002:str", data, style)


_Dumper.add_representer(str, _Dumper.represent_text)
_Dumper.add_representer(dict, _Dumper.represent_row)
_Dumper.add_representer(float, _Dumper.represent_number)


def case_schema() -> str:
    """The JSON Schema of the case file."""
    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema", **Case.model_json_schema()}
    return json.dumps(schema, indent=2, ensure_ascii=False) + "\n"
