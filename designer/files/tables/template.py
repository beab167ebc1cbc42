"""A case as tables to fill in: what is asked for, with instructions."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path
from textwrap import fill

from designer.case import Case
from designer.errors import refusal, unknown
from designer.files.output import write_folder, write_whole
from designer.files.shapes import spelled
from designer.files.tables.csv_file import csv_bytes
from designer.files.tables.plan import SETTINGS
from designer.files.tables.sheet import Page
from designer.files.tables.topics import SHEETS, TOPICS, is_wanted, rank
from designer.files.tables.writing import pages_of

_HEADWAY_CASES = [
    ("A", "The same non-stop run twice."),
    ("D", "The same stopping run twice."),
    ("B_start", "The follower stops somewhere that the leader passes. Measured where they start to share."),
    ("B_end", "The leader stops somewhere that the follower passes. Measured where they cease to share."),
    ("C_end", "The leader turns off, as into a loop, and the follower runs past."),
    ("C_start", "The follower comes on, as from a loop, behind the leader."),
    ("junction", "Both run over one turnout or crossing. Needs the topic network."),
    ("opposing", "They run opposite ways over one track."),
    ("reoccupation", "The follower arrives at the platform that the leader has left."),
]
_CELLS = [
    ("Headings", "Each ends with its unit, and the row above says what it means. Columns in dark blue "
     "are needed; an empty cell in another takes the default."),
    ("Ids", "An id is a short name of your choice. Other sheets refer to it, and offer it in a list."),
    ("Directions", "up is towards higher kilometres, and down towards lower."),
    ("Kilometres", "12.25 or 12+250."),
    ("Times", "165, 2:45 and 2.75 min are all 165 seconds. Write a time of day as 07:30:00."),
    ("Other units", "Write the unit after the number: 100 mph, 1 in 200."),
    ("By speed", "An acceleration is one number, or pairs of km/h and m/s², as 0: 0.25 | 100: 0.1."),
    ("Your own notes", "Add a column headed note, or a sheet whose name starts with _. To leave a row out, "
     "put # and a space before its first cell: hidden and struck-out rows still count."),
]  # fmt: skip


@dataclass(frozen=True)
class Section:
    """Of the instructions."""

    title: str
    rows: list[tuple[str, str]]


def save_template(case: Case, path: Path, topics: Collection[str] = (), *, full: bool = False) -> None:
    """A workbook, or a folder of CSV tables. Whatever `case` gives is in it, asked for or not."""
    chosen = list(TOPICS) if full else [_topic(name) for name in topics]
    pages = every = pages_of(case, explained=True)
    if not full:
        pages = [page for page in (_cut(page, chosen) for page in pages) if page.headings]
    sections = _instructions(path.name, pages, chosen)
    if path.suffix.lower() == ".xlsx" and not path.is_dir():
        from designer.files.tables.template_book import template_bytes

        write_whole(path, template_bytes(pages, sections))
    else:
        # An earlier table that stayed in the folder would be read with the new ones.
        stale = [page for page in every if (path / f"{page.name}.csv").is_file()]
        tables = {f"{page.name}.csv": csv_bytes(page) for page in [*stale, *pages]}
        write_folder(path, {"_instructions.txt": _text(sections).encode("utf-8-sig"), **tables})


def _topic(name: str) -> str:
    if (topic := spelled(name, TOPICS)) is None:
        raise refusal((), unknown("topic", name, TOPICS), "--with")
    return topic


def _cut(page: Page, topics: list[str]) -> Page:
    if page.name == SETTINGS:
        given = (row for row in page.rows if row[0] != "format")
        return replace(page, rows=[r for r in given if r[1] is not None or is_wanted(SETTINGS, r[0], topics)])
    kept = [
        i
        for i, heading in enumerate(page.headings)
        if is_wanted(page.name, heading, topics) or any(row[i] is not None for row in page.rows)
    ]
    kept.sort(key=lambda i: rank(page.name, page.headings[i]))
    return Page(
        page.name,
        [page.headings[i] for i in kept],
        [[row[i] for i in kept] for row in page.rows],
        [page.meanings[i] for i in kept],
    )


def _instructions(name: str, pages: list[Page], topics: list[str]) -> list[Section]:
    name = f'"{name}"' if " " in name else name
    steps = [
        ("1. Try it", f"First design the scheme as it stands. In a terminal: sigdesign design {name}"),
        ("2. Fill it in", "Go through the sheets from left to right, and replace their rows with your own."),
        ("3. Design", f"Save, then: sigdesign design {name} -o layout.xlsx"),
        ("4. Mend", "Each fault is listed with its sheet, row and column. Read the notes too."),
        ("5. Check", f"Also after you move a board: sigdesign check {name} layout.xlsx"),
        ("6. Hand in", f"sigdesign report {name} layout.xlsx -o report.html"),
    ]
    sections = [
        Section("Steps", steps),
        Section("Sheets", [(page.name, SHEETS.get(page.name, "")) for page in pages]),
        Section("Filling in", _CELLS),
        Section("Headway cases, for the sheet scenarios", _HEADWAY_CASES),
    ]
    if more := [(topic, TOPICS[topic].about + ".") for topic in TOPICS if topic not in topics]:
        how = f"sigdesign template --from {name} --with {more[0][0]} -o more.xlsx"
        sections.append(Section("More sheets and columns", [("To add a topic", how), *more]))
    return sections


def _text(sections: list[Section]) -> str:
    lines = []
    for section in sections:
        rows = (fill(f"{label:<21}{text}", 100, subsequent_indent=" " * 21) for label, text in section.rows)
        lines += [section.title.upper(), *rows, ""]
    return "\n".join(lines).replace("\n", "\r\n")
