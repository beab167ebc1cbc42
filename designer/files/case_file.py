"""Case files: YAML or JSON."""

import json
import os
from pathlib import Path
from typing import Any

import yaml

from designer.case import Case, parse_case
from designer.files.document import Document, parse_document, read_bytes


def load_case(path: str | os.PathLike[str]) -> Case:
    """Read and validate a case file. Raises InputError."""
    return case_in(case_document(Path(path)))


def case_document(path: Path) -> Document:
    return parse_document(read_bytes(path), str(path))


def case_in(document: Document) -> Case:
    with document.blamed():
        return parse_case(document.data)


def case_text(case: Case, *, as_json: bool = False) -> str:
    """The case as a file holds it, with the keys that were given."""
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


_Dumper.add_representer(dict, _Dumper.represent_row)
_Dumper.add_representer(float, _Dumper.represent_number)


def case_schema() -> str:
    """The JSON Schema of the case file."""
    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema", **Case.model_json_schema()}
    return json.dumps(schema, indent=2, ensure_ascii=False) + "\n"
