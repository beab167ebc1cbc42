"""What both kinds of railtoolkit file share: the header, and keys beyond the schema."""

from collections.abc import Iterator
from dataclasses import replace
from difflib import get_close_matches
from typing import Any, ClassVar, Literal

from pydantic import ConfigDict

from designer.case.fields import Value
from designer.errors import Problem, refusal, refuse_any
from designer.exchange.wording import file_name, listed
from designer.files.document import Document

Kind = Literal["running-path", "rolling-stock"]
VERSIONS = ("2022.05", "2024.07")
_SCHEMAS = {f"https://railtoolkit.org/schema/{kind}.json": kind for kind in ("running-path", "rolling-stock")}


class Record(Value):
    """The schemas allow further keys, so those are reported and not refused."""

    model_config = ConfigDict(extra="allow")

    DESCRIPTIVE: ClassVar[tuple[str, ...]] = ("schema", "schema_version", "UUID", "picture", "description")

    def unread_keys(self) -> Iterator[str]:
        for key in self.model_extra or {}:
            if key not in self.DESCRIPTIVE:
                nearest = get_close_matches(key[:200].lower(), type(self).model_fields, n=1)
                yield repr(key[:60]) + (f" (did you mean {nearest[0]!r}?)" if nearest else "")
        for name in type(self).model_fields:
            rows = getattr(self, name)
            for row in rows if isinstance(rows, tuple) else ():
                if isinstance(row, Record):
                    yield from row.unread_keys()


def unread_notes(record: Record, document: Document) -> tuple[str, ...]:
    keys = list(dict.fromkeys(record.unread_keys()))
    return (f"unknown keys in {file_name(document)}: {listed(keys)}.",) if keys else ()


def checked(document: Document, kind: Kind) -> Document:
    """The document, once its header shows it to be of this kind and of a known version."""
    if not isinstance(document.data, dict):
        raise refusal((), f"is not a railtoolkit {kind} file: it has no schema key", document.name)
    # A key that is missing at the top is missed where the keys begin.
    start = next(iter(document.sources.values()), document.name)
    document = replace(document, sources={(): start, **document.sources})
    with document.blamed():
        refuse_any(_header_problems(document.data, kind))
    return document


def _header_problems(data: dict[str, Any], kind: Kind) -> Iterator[Problem]:
    schema, version = data.get("schema"), data.get("schema_version")
    wanted = f"a railtoolkit {kind} file has 'https://railtoolkit.org/schema/{kind}.json'"
    if schema is None:
        yield Problem(("schema",), f"is missing; {wanted}")
    elif not isinstance(schema, str) or schema not in _SCHEMAS:
        yield Problem(("schema",), f"is not known; {wanted}")
    elif _SCHEMAS[schema] != kind:
        role = "the line" if kind == "running-path" else "a train"
        yield Problem(("schema",), f"this is a {_SCHEMAS[schema]} file, but {role} needs a {kind} file")
    if version is None:
        yield Problem(("schema_version",), f"is missing; it should be {' or '.join(VERSIONS)}")
    elif str(version) not in VERSIONS:
        shown = f", not {version[:60]!r}" if isinstance(version, str) else ""
        yield Problem(("schema_version",), f"should be {' or '.join(VERSIONS)}{shown}")


def named(row: Any, *columns: str) -> Any:
    """A row that the file writes as a list, with its columns named."""
    if not isinstance(row, list) or len(row) != len(columns):
        raise ValueError(f"should be a row [{', '.join(columns)}]")
    return dict(zip(columns, row, strict=True))
