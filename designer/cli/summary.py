"""The summary with which a study ends: at most 40 lines of under 80 columns, whatever the result holds.

Sentences are always shown. Tables and lists share the lines that are left, and say how much they leave out.
There is always room for five sentences and four tables or lists.
"""

import os
import re
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path

from rich.cells import cell_len
from rich.text import Text

from designer.cli import remarks
from designer.cli.likeness import grouped_notes, warnings_first
from designer.cli.terminal import STYLES, console

LINES = 40
WIDTH = 79
"""An old Windows console breaks a line of exactly 80."""
_LONGEST_ITEM, _LONGEST_SENTENCE = 7, 3


@dataclass
class _Part:
    head: list[Text]
    items: list[list[Text]] = field(default_factory=list)
    least: int = 0
    """The items that are shown before any part gets more."""
    shown: int = 0
    total: int = 0
    """Of a table or list. No more than could be shown are kept as `items`."""

    def lines(self) -> list[Text]:
        rest = self.total - self.shown
        more = [Text(f"  ... and {rest} more; --details shows all.")] * bool(rest)
        body = [line for item in self.items[: self.shown] for line in item]
        return [*self.head, *body, *more, *[Text()] * bool(self.total)]


class Summary:
    def __init__(self, title: str = "") -> None:
        self._console = console()
        self._parts = [_Part(self._wrapped(title, 1, style="bold underline"))] if title else []
        self._closing: list[_Part] = []

    def say(self, text: str, style: str = "") -> None:
        self._parts.append(_Part(self._wrapped(text, _LONGEST_SENTENCE, style=style)))

    def listing(self, title: str, texts: Sequence[str], least: int = 2) -> None:
        items = [self._wrapped(text, _LONGEST_ITEM, "- ") for text in texts[:LINES]]
        self._add(title, [], items, len(texts), least)

    def notes(self, notes: Sequence[str], assumptions: Sequence[str] = ()) -> None:
        notes = [remarks.worded(note) for note in notes if note not in remarks.credits]
        assumed = (f"Assumed: {text}" for text in assumptions)
        self.listing("Notes", warnings_first([*grouped_notes(notes), *assumed]))

    def table(
        self, title: str, columns: Sequence[str], rows: Iterable[Sequence[str]], least: int = 4
    ) -> None:
        """A heading that starts with `>` holds figures, which align right and are never cut."""
        cells = [[column.removeprefix(">") for column in columns], *rows]
        total, cells = len(cells) - 1, [list(map(_printable, row)) for row in cells[:LINES]]
        right = [column.startswith(">") for column in columns]
        widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
        texts = [i for i, figures in enumerate(right) if not figures]
        while texts and sum(widths) + 2 * len(widths) > WIDTH:
            if widths[widest := max(texts, key=widths.__getitem__)] <= 8:
                break
            widths[widest] -= 1
        heading, *lines = (self._row(row, widths, right) for row in cells)
        self._add(title, heading[:1], lines, total, least)

    def code(self, title: str, rows: Sequence[Sequence[str]]) -> None:
        """Lines to copy, which are shown as they are or not at all."""
        self._add(title, [], [list(map(Text, row)) for row in rows], len(rows), LINES)

    def wrote(self, *paths: Path | None) -> None:
        if names := [_short(path) for path in paths if path]:
            self._closing.append(_Part(self._wrapped(f"Wrote {' and '.join(names)}.", 2)))

    def next(self, step: str, *command: str | Path) -> None:
        """What to do next, with the command that does it."""
        line = command_line(*command, *remarks.options)
        if command and cell_len(line) > WIDTH - 2:
            holders = iter(["CASE", "LAYOUT"])
            line = command_line(*(word if isinstance(word, str) else next(holders) for word in command))
            step += f", with your files' names{' and the same options' * bool(remarks.options)}"
        lines = self._wrapped(f"Next, {step}{':' if command else '.'}", 2)
        self._closing.append(_Part([*lines, *[Text(f"  {line}", style="bold")] * bool(command)]))

    def show(self, *, after_details: bool = False) -> None:
        """After the details, the tables and lists have been seen already."""
        parts = [part for part in self._parts if not (after_details and part.total)]
        if remarks.credits and not after_details:
            parts.insert(0, _Part(self._wrapped(" ".join(remarks.credits), 2)))
        if count := len(remarks.so_far()):
            notes = "note above says" if count == 1 else f"{count} notes above say"
            parts.insert(0, _Part([Text(f"The {notes} how the files were read.", style="yellow")]))
        parts += self._closing
        _share_lines(parts)
        if lines := [line for part in parts for line in part.lines()]:
            self._console.print(Text("\n").join(lines), soft_wrap=True)

    def _add(self, title: str, head: list[Text], items: list[list[Text]], total: int, least: int) -> None:
        if items:
            self._parts.append(
                _Part([*self._wrapped(title, 1, style="bold"), *head], items, least, total=total)
            )

    def _row(self, cells: Sequence[str], widths: Sequence[int], right: Sequence[bool]) -> list[Text]:
        """Text that is too wide for its column goes on below."""
        columns = [
            [Text(cell, STYLES.get(cell, ""))]
            if cell_len(cell) <= width
            else self._wrapped(cell, 3, width=width)
            for cell, width in zip(cells, widths, strict=True)
        ]
        lines = []
        for pieces in zip_longest(*columns, fillvalue=Text()):
            line = Text()
            for piece, width, figures in zip(pieces, widths, right, strict=True):
                room = " " * (width - piece.cell_len)
                line.append("  " + room * figures).append(piece).append(room * (not figures))
            line.rstrip()
            lines.append(line)
        return lines

    def _wrapped(
        self, text: str, most: int, bullet: str = "", style: str = "", width: int = WIDTH
    ) -> list[Text]:
        width -= len(bullet)
        # A figure stays with its unit, and a kilometre with its figure.
        tied = re.sub(r"(?<=\d) (?=(s|m|%|km/h)(?!\w))|(?<=\bkm) (?=-?\d)", "\ue000", _printable(text))
        lines = [line.plain.rstrip().replace("\ue000", " ") for line in Text(tied).wrap(self._console, width)]
        if lines[most:]:
            last = lines[most - 1]
            while cell_len(last) > width - len(" ..."):  # by whole words, so that no figure is cut
                last = last.rpartition(" ")[0] if " " in last else last[:-1]
            lines[most - 1 :] = [f"{last} ..."]
        indents = [bullet, *[" " * len(bullet)] * most]
        return [Text(indent + line, style=style) for indent, line in zip(indents, lines, strict=False)]


def _share_lines(parts: list[_Part]) -> None:
    """In turns, and the later parts first: they lie nearest to the verdict."""

    def grown(part: _Part) -> bool:
        part.shown += 1
        if not (fits := sum(len(each.lines()) for each in parts) <= LINES):
            part.shown -= 1
        return fits

    for is_due in (lambda p: p.shown < 1, lambda p: p.shown < p.least, lambda p: True):
        while [p for p in reversed(parts) if p.shown < len(p.items) and is_due(p) and grown(p)]:
            pass


def _printable(text: str) -> str:
    """On one line, and as the console will spell it, so that its width is known."""
    encoding = sys.stdout.encoding or "utf-8"
    return re.sub(r"[\s\x00-\x1f]+", " ", text).encode(encoding, "backslashreplace").decode(encoding)


def _short(path: Path) -> str:
    with suppress(ValueError):  # on another drive
        return min(str(path), os.path.relpath(path), key=len)
    return str(path)


def command_line(*words: str | Path) -> str:
    return " ".join(["sigdesign", *map(_typed, words)])


def _typed(word: str | Path) -> str:
    """Double quotes, which the shells of Windows and of Unix both take."""
    text = word if isinstance(word, str) else _printable(_short(word))
    return text if re.fullmatch(r"[\w./\\:+=-]+", text) else f'"{text}"'
