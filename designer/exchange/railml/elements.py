"""XML as elements that remember their lines, read without entities or outside resources."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.sax import ContentHandler, SAXParseException
from xml.sax.xmlreader import AttributesImpl, Locator

from defusedxml import DefusedXmlException, sax  # type: ignore[import-untyped,unused-ignore]

from designer.errors import InputError, refusal
from designer.files.document import decode
from designer.limits import enforce

_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*\?>")
_ENCODING = re.compile(rb"""\s*<\?xml\s[^>]*encoding\s*=\s*["']([\w.-]+)""")
_START = re.compile(rb"[\x00\s\xef\xbb\xbf\xfe\xff]*<\x00*[?!A-Za-z]")


@dataclass
class Element:
    tag: str
    """Without its namespace, which changes with the railML version."""
    attributes: dict[str, str]
    source: str
    children: list["Element"] = field(default_factory=list)

    def all(self, *path: str) -> Iterator["Element"]:
        for child in self.children:
            if child.tag == path[0]:
                yield from child.all(*path[1:]) if path[1:] else [child]

    def get(self, key: str) -> str:
        return self.attributes.get(key, "")

    def flag(self, key: str) -> bool | None:
        if (text := self.get(key).lower()) not in ("", "true", "false", "1", "0"):
            raise self.refusal(key, f"should be true or false, not {self.get(key)[:60]!r}")
        return text in ("true", "1") if text else None

    def number(self, key: str) -> float:
        try:
            if abs(value := float(self.attributes[key])) <= 1e9:
                return value
        except KeyError:
            raise self.refusal(key, "is missing") from None
        except ValueError:
            pass
        raise self.refusal(key, f"should be a number such as 1250.5, not {self.get(key)[:60]!r}")

    def refusal(self, key: str, cause: str) -> InputError:
        return refusal((self.tag, key), cause, self.source)


def is_xml(content: bytes) -> bool:
    return _START.match(content) is not None


def parse_xml(content: bytes, name: str) -> Element:
    text = _text(content, name)
    # The text is decoded already, and some tools write spaces before the declaration, which XML forbids.
    if declaration := _DECLARATION.match(text):
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
    builder = _Builder(name)
    try:
        sax.parseString(text.encode(errors="replace"), builder, forbid_entities=True, forbid_external=True)
    except DefusedXmlException:
        cause = "declares an entity or refers to another file, and those are not read; take its DOCTYPE out"
        raise refusal((), cause, builder.source()) from None
    except SAXParseException as error:
        cause = f"is not well-formed XML: {error.getMessage()}"
        raise refusal((), cause, f"{name}:{error.getLineNumber()}") from None
    return builder.open[0].children[0]


def _text(content: bytes, name: str) -> str:
    if declared := _ENCODING.match(content):
        encoding = declared[1].decode()
        try:
            # A declaration that can be read as ASCII is not UTF-16, whatever it says.
            if not codecs.lookup(encoding).name.startswith("utf"):
                return content.decode(encoding)
        except (LookupError, ValueError):
            raise refusal((), f"cannot be read as {encoding}, which it declares", f"{name}:1") from None
    return decode(content, name)


class _Builder(ContentHandler):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.name, self.count, self.locator = name, 0, Locator()
        self.open = [Element("", {}, name)]

    def source(self) -> str:
        return f"{self.name}:{self.locator.getLineNumber()}"

    def setDocumentLocator(self, locator: Locator) -> None:
        self.locator = locator

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        self.count += 1
        attributes = {key: " ".join(value.split()) for key, value in attrs.items()}
        element = Element(name.rpartition(":")[2], attributes, self.source())
        enforce("values", self.count, "holds at least {} elements", source=element.source)
        enforce("nesting", len(self.open), "is nested {} levels deep", source=element.source)
        self.open[-1].children.append(element)
        self.open.append(element)

    def endElement(self, name: str) -> None:
        self.open.pop()
