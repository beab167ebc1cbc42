"""What a request brings either as a typed message or as a file's bytes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Annotated

from google.protobuf.message import Message
from pydantic import Field

from designer.case import Case, Layout
from designer.case.fields import Text, Value
from designer.case.parsing import parse
from designer.errors import refusal
from designer.files.case_file import case_in
from designer.files.document import Document, parse_document
from designer.files.layout_file import about_layout, layout_in
from server.bridge import to_data


class File(Value):
    name: Annotated[Text, Field(max_length=1000)] = ""
    content: bytes = b""


@dataclass(frozen=True)
class Input:
    """The request fields `<key>` and `<key>_file`, of which at most one is given."""

    key: str
    model: type[Value]
    read: Callable[[Document], Value]
    prepare: Callable[[Document], Document] = lambda document: document
    required: bool = True

    @property
    def file_key(self) -> str:
        return f"{self.key}_file"

    def document(self, request: Message) -> Document | None:
        if request.HasField(self.key):
            return self.prepare(Document("", to_data(getattr(request, self.key), self.model)))
        if not request.HasField(self.file_key):
            if not self.required:
                return None
            raise refusal((), f"give {self.key} or {self.file_key}")
        with Document(self.file_key, None).blamed():
            file = parse(File, to_data(getattr(request, self.file_key), File))
        # The name only labels messages: it is never opened.
        return self.prepare(parse_document(file.content, file.name or self.file_key))


CASE = Input("case", Case, case_in)
LAYOUT = Input("layout", Layout, layout_in, about_layout)
KEEP = replace(LAYOUT, key="keep", required=False)
