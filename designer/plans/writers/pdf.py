"""Sheets as PDF: a page for each, with text that can be searched and copied.

Its fonts are made of the outlines in use (Type 3). So a letter of any script, or one that no font has,
still carries the characters that were typed.
"""

import zlib
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import groupby

from designer.errors import some
from designer.plans.scene import Label, Shape, Sheet
from designer.plans.writers.fonts import EM
from designer.plans.writers.layers import DASH_MM, GAP_MM, by_layer, number, one_line, rgb
from designer.plans.writers.lettering import Letter, letters

_POINTS_PER_MM = 72 / 25.4
_CODES = 256
_BOUNDS = "-1000 -600 4000 1400"


class _Objects:
    def __init__(self) -> None:
        self._bodies: list[bytes] = []

    def add(self, body: str = "") -> str:
        """Returns the reference to it."""
        self._bodies.append(body.encode("ascii"))
        return f"{len(self._bodies)} 0 R"

    def put(self, reference: str, body: str) -> None:
        self._bodies[int(reference.split()[0]) - 1] = body.encode("ascii")

    def stream(self, content: str) -> str:
        data = zlib.compress(content.encode("ascii"))
        self._bodies.append(b"<</Filter/FlateDecode/Length %d>>\nstream\n%b\nendstream" % (len(data), data))
        return f"{len(self._bodies)} 0 R"

    def file(self, root: str, info: str) -> bytes:
        data, size = bytearray(b"%PDF-1.4\n%\xe2\xe3\xcf\xd3\n"), len(self._bodies) + 1
        table = f"xref\n0 {size}\n0000000000 65535 f \n"
        for count, body in enumerate(self._bodies, 1):
            table += f"{len(data):010} 00000 n \n"
            data += b"%d 0 obj\n%b\nendobj\n" % (count, body)
        end = f"trailer\n<</Size {size}/Root {root}/Info {info}>>\nstartxref\n{len(data)}\n%%EOF\n"
        return bytes(data) + (table + end).encode()


class _Type:
    """The file's fonts: one for text in ASCII, and as many as the letters of all other text fill."""

    def __init__(self) -> None:
        self._plain = {code: next(letters(chr(code))) for code in range(32, 127)}
        self._places: dict[Letter, int] = {}
        self._next = _CODES

    def shown(self, text: str) -> tuple[str, int]:
        """The operators that show it at a size of 1, and its width in thousandths."""
        if text.isascii():
            return f"/F0 1 Tf<{text.encode().hex()}>Tj", len(text) * self._plain[32].advance
        row = list(letters(text))
        for letter in row:
            if letter not in self._places:
                # Readers take code 32 for a space, whatever it holds.
                self._next += self._next % _CODES == 32
                self._places[letter], self._next = self._next, self._next + 1
        fonts = groupby((self._places[letter] for letter in row), lambda place: place // _CODES)
        shown = (f"/F{font} 1 Tf<{bytes(p % _CODES for p in places).hex()}>Tj" for font, places in fonts)
        return "".join(shown), sum(letter.advance for letter in row)

    def missing(self) -> list[str]:
        return sorted(letter.text for letter in self._places if letter.is_missing)

    def fonts(self, objects: _Objects) -> Iterator[str]:
        yield f"/F0 {_font(self._plain, objects)}"
        for font, rows in groupby(self._places.items(), lambda row: row[1] // _CODES):
            yield f"/F{font} {_font({place % _CODES: letter for letter, place in rows}, objects)}"


def pdf_file(sheets: Sequence[Sheet]) -> tuple[bytes, list[str]]:
    """The file, and a note if it has characters that it cannot draw."""
    objects, type_ = _Objects(), _Type()
    tree, resources, pages = objects.add(), objects.add(), []
    for sheet in sheets:
        box = " ".join(number(side * _POINTS_PER_MM) for side in (sheet.width, sheet.height))
        content = objects.stream("\n".join(_drawing(sheet, type_)))
        page = f"<</Type/Page/Parent {tree}/MediaBox[0 0 {box}]/Resources {resources}/Contents {content}>>"
        pages.append(objects.add(page))
    objects.put(tree, f"<</Type/Pages/Count {len(pages)}/Kids[{' '.join(pages)}]>>")
    objects.put(resources, f"<</Font<<{''.join(type_.fonts(objects))}>>>>")
    info = objects.add(f"<</Title<feff{_hex(one_line(sheets[0].title))}>/Producer(sigdesign)>>")
    notes = []
    if missing := [f"{character} (U+{ord(character):04X})" for character in type_.missing()]:
        notes.append(
            f"The PDF's fonts lack {some(missing, 10)}. Each is drawn as an empty box, but can be searched "
            "and copied. Install a font that has them, such as one of the Noto fonts, on the computer that "
            "draws the plan."
        )
    return objects.file(objects.add(f"<</Type/Catalog/Pages {tree}>>"), info), notes


def _drawing(sheet: Sheet, type_: _Type) -> Iterator[str]:
    yield f"{_POINTS_PER_MM:.6f} 0 0 {_POINTS_PER_MM:.6f} 0 0 cm 1 j"
    for _, shapes, labels in by_layer(sheet):
        for style, alike in groupby(shapes, _style):
            yield style
            yield from (_path(shape, sheet.height) for shape in alike)
        yield from (_text(label, sheet.height, type_) for label in labels)


@cache
def _colour(colour: str) -> str:
    return " ".join(number(part / 255) for part in rgb(colour))


def _style(shape: Shape) -> str:
    dashes = f"{DASH_MM} {GAP_MM}" if shape.dashed else ""
    fill = f" {_colour(shape.fill)} rg" if shape.fill else ""
    return f"{_colour(shape.colour)} RG {number(shape.weight)} w[{dashes}]0 d{fill}"


def _path(shape: Shape, height: float) -> str:
    first, *others = (f"{number(x)} {number(height - y)}" for x, y in shape.points)
    paints = ("b", "f") if shape.fill else ("S", "n")
    return f"{first} m {' l '.join(others)} l {paints[shape.weight <= 0]}"


def _text(label: Label, height: float, type_: _Type) -> str:
    shown, width = type_.shown(one_line(label.text))
    along = number(min(label.size, label.width * EM / width) if width and label.width else label.size)
    size = number(label.size)
    matrix = f"0 {along} -{size} 0" if label.upright else f"{along} 0 0 {size}"
    return f"BT {_colour(label.colour)} rg {matrix} {number(label.x)} {number(height - label.y)} Tm{shown} ET"


def _hex(text: str) -> str:
    return text.encode("utf-16-be").hex()


def _font(codes: dict[int, Letter], objects: _Objects) -> str:
    drawings = "".join(
        f"/g{code} "
        + objects.stream(f"{letter.advance} 0 {_BOUNDS} d1 {letter.outline}{' f' * bool(letter.outline)}")
        for code, letter in codes.items()
    )
    meanings = "".join(
        f"1 beginbfchar\n<{code:02x}> <{_hex(letter.text)}>\nendbfchar\n" for code, letter in codes.items()
    )
    to_unicode = objects.stream(
        "/CIDInit /ProcSet findresource begin 12 dict begin begincmap\n"
        "/CIDSystemInfo <</Registry (Adobe) /Ordering (UCS) /Supplement 0>> def\n"
        "/CMapName /Adobe-Identity-UCS def /CMapType 2 def\n"
        f"1 begincodespacerange\n<00> <ff>\nendcodespacerange\n{meanings}"
        "endcmap CMapName currentdict /CMap defineresource pop end end"
    )
    first, last = min(codes), max(codes)
    widths = " ".join(str(codes[code].advance if code in codes else 0) for code in range(first, last + 1))
    return objects.add(
        f"<</Type/Font/Subtype/Type3/FontBBox[{_BOUNDS}]/FontMatrix[0.001 0 0 0.001 0 0]/Resources<<>>"
        f"/CharProcs<<{drawings}>>/Encoding<</Differences[{' '.join(f'{code}/g{code}' for code in codes)}]>>"
        f"/FirstChar {first}/LastChar {last}/Widths[{widths}]/ToUnicode {to_unicode}>>"
    )
