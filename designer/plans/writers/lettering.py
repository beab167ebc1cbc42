"""Text in any script as outlines."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import groupby
from typing import Any, NamedTuple
from unicodedata import bidirectional, category

import uharfbuzz

from designer.plans.scene import Point
from designer.plans.writers.fonts import font_for

CELL = 600
_BOX = "80 0 m 520 0 l 520 720 l 80 720 l h 130 50 m 130 670 l 470 670 l 470 50 l h"
_SIDES = {"L": "L", "R": "R", "AL": "R", "EN": "9", "AN": "9", "NSM": "m"}


class Letter(NamedTuple):
    """The characters that are drawn as one, such as a letter with its accents."""

    text: str
    advance: int
    outline: str
    """A PDF path, in thousandths of the text's size."""

    @property
    def is_missing(self) -> bool:
        return self.outline == _BOX


def letters(text: str) -> Iterator[Letter]:
    """From left to right, joined as their script joins them. What no font has is an empty box."""
    for run, backward in _directions(text):
        parts = [(font, "".join(c for _, c in part)) for font, part in groupby(_fonts(run), lambda r: r[0])]
        for font, part in reversed(parts) if backward else parts:
            if font is None:
                yield from (Letter(character, CELL, _BOX) for character in part)
            else:
                yield from _shaped(font, part, backward)


def _directions(text: str) -> Iterator[tuple[str, bool]]:
    """Runs from left to right, and whether each reads backward. Numbers in such a script read forward."""
    sides = "".join(_SIDES.get(bidirectional(c), "." if c in ".,:/+-" else " ") for c in text)
    done = 0
    for stretch in re.finditer(r"R([^L]*[R9])?m*", sides):
        yield text[done : stretch.start()], False
        runs = re.compile(r"9+(\.9+)*|[^9]+").finditer(sides, *stretch.span())
        yield from reversed([(text[run.start() : run.end()], run[0][0] != "9") for run in runs])
        done = stretch.end()
    yield text[done:], False


def _fonts(text: str) -> Iterator[tuple[Any, str]]:
    font: Any = None
    for character in text:
        # Marks and joiners stay in the font of their letter.
        clings = font is not None and category(character) in ("Mn", "Mc", "Cf")
        if not (clings and font.get_nominal_glyph(ord(character))):
            font = font_for(character)
        yield font, character


def _shaped(font: Any, text: str, backward: bool) -> Iterator[Letter]:
    buffer = uharfbuzz.Buffer()
    buffer.add_codepoints(list(map(ord, text)))
    buffer.direction, buffer.language = "rtl" if backward else "ltr", "und"
    buffer.guess_segment_properties()
    uharfbuzz.shape(font, buffer, {"liga": False, "kern": False})
    starts = sorted({info.cluster for info in buffer.glyph_infos})
    ends = dict(zip(starts, [*starts[1:], len(text)], strict=True))
    glyphs = zip(buffer.glyph_infos, buffer.glyph_positions, strict=True)
    for start, cluster in groupby(glyphs, lambda glyph: glyph[0].cluster):
        advance, paths = 0, []
        for info, place in cluster:
            paths.append(_outline(font, info.codepoint, advance + place.x_offset, place.y_offset))
            advance += place.x_advance
        # The typewriter face is 0.602 wide, which is a cell to the eye.
        advance = CELL if abs(advance - CELL) < 5 else advance
        # Readers turn a backward run round, character by character.
        yield Letter(text[start : ends[start]][:: -1 if backward else 1], advance, " ".join(paths))


@cache
def _outline(font: Any, glyph: int, x: int, y: int) -> str:
    pen = _Pen(x, y)
    font.draw_glyph_with_pen(glyph, pen)
    return " ".join(pen.steps)


class _Pen:
    """Takes an outline by the pen protocol of fontTools."""

    def __init__(self, x: int, y: int) -> None:
        self.steps: list[str] = []
        self._x, self._y, self._last = x, y, (0.0, 0.0)

    def _step(self, operator: str, *points: Point) -> None:
        self.steps += [*(f"{round(x + self._x)} {round(y + self._y)}" for x, y in points), operator]
        self._last = points[-1]

    def moveTo(self, point: Point) -> None:
        self._step("m", point)

    def lineTo(self, point: Point) -> None:
        self._step("l", point)

    def curveTo(self, *points: Point) -> None:
        self._step("c", *points)

    def qCurveTo(self, control: Point, end: Point) -> None:
        handles = [((x + 2 * control[0]) / 3, (y + 2 * control[1]) / 3) for x, y in (self._last, end)]
        self._step("c", *handles, end)

    def closePath(self) -> None:
        self.steps.append("h")
