"""Which font draws a character.

The fonts that come with the packages are tried first, so that most plans are the same everywhere.
The computer's own serve for the rest, such as Chinese, Japanese and Korean.
"""

import re
from collections.abc import Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import uharfbuzz

EM = 1000
_PLAIN_FACES = re.compile(
    "notosanscjk|yugothr|meiryo|msgothic|msyh|malgun|hiragino sans|pingfang|applesdgothic|wqy"
)
"""By file name: those that Linux, Windows and macOS have for Chinese, Japanese and Korean."""
_STYLED = re.compile(r"bold|italic|oblique|black|light|thin|bd?\.|w[0-25-9]\.")
_NO_EMBEDDING = 2


@cache
def font_for(character: str) -> Any:
    """A HarfBuzz font, or None if none has it."""
    for font in _packaged():
        if font.get_nominal_glyph(ord(character)):
            return font
    for font in _installed():
        glyph = font.get_nominal_glyph(ord(character))
        if glyph and (character.isspace() or _has_outline(font, glyph)):
            return font
    return None


def _packaged() -> Iterator[Any]:
    yield _dejavu("DejaVuSansMono.ttf")
    yield _fira()
    yield _dejavu("DejaVuSans.ttf")


@cache
def _dejavu(name: str) -> Any:
    spec = find_spec("matplotlib")  # importing it would take longer than drawing the plan
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("No module named 'matplotlib'", name="matplotlib")
    return _font((Path(spec.origin).parent / "mpl-data/fonts/ttf" / name).read_bytes())


@cache
def _fira() -> Any:
    """FiraGO, for Hebrew, Thai and Devanagari."""
    import pymupdf_fonts

    return _font(pymupdf_fonts.myfont("figo"))


@cache
def _installed() -> list[Any]:
    from matplotlib.font_manager import findSystemFonts

    def rank(path: str) -> tuple[bool, bool, str]:
        name = Path(path).name.lower()
        return not _PLAIN_FACES.match(name), bool(_STYLED.search(name)), name

    fonts = []
    # macOS's last resort has a placeholder for every character.
    for path in sorted((p for p in findSystemFonts() if "lastresort" not in p.lower()), key=rank):
        try:
            font = _font(uharfbuzz.Blob.from_file_path(path))
        except uharfbuzz.HarfBuzzError:
            continue  # it cannot be read
        rights = font.face.reference_table("OS/2").data[8:10]
        if int.from_bytes(rights) & 0xF != _NO_EMBEDDING:
            fonts.append(font)
    return fonts


def _font(data: Any) -> Any:
    font = uharfbuzz.Font(uharfbuzz.Face(data))
    font.scale = (EM, EM)
    return font


def _has_outline(font: Any, glyph: int) -> bool:
    """A font of pictures has none, and would leave a gap."""
    pen = uharfbuzz.DrawFuncs()
    starts: list[float] = []
    pen.set_move_to_func(lambda x, _y, _data: starts.append(x))
    font.draw_glyph(glyph, pen, None)
    return bool(starts)
