"""The pages lead somewhere, and leave out no key, case or command."""

import json
import re
from typing import get_args

import pytest
import typer

from designer.case.operations import HeadwayCase
from designer.cli.app import app
from tests.support import ROOT

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *DOCS.glob("*.md"), *DOCS.glob("formats/*.md")]


def text_of(page):
    return page.read_text(encoding="utf-8")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", text_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", text_of(page)):
        path = page.parent / target if target else page
        assert path.exists(), target
        assert not anchor or anchor in anchors(path), f"{target}#{anchor}"


def test_the_readme_lists_every_page():
    readme = text_of(PAGES[0])
    assert [page.name for page in DOCS.glob("*.md") if f"(docs/{page.name})" not in readme] == []


def test_every_key_of_a_case_is_described():
    words = set(
        re.findall(
            r"\w+",
            " ".join(
                text_of(DOCS / f"{n}.md") for n in ("case-format", "networks", "capacity", "disturbances")
            ),
        )
    )
    records = json.loads(text_of(DOCS / "case.schema.json"))["$defs"].values()
    assert {key for record in records for key in record.get("properties", ())} - words == set()


def test_every_headway_case_has_a_picture():
    pictured = re.findall(r"^## (\w+): .*\n\n!\[", text_of(DOCS / "headways.md"), re.MULTILINE)
    assert sorted(pictured) == sorted(get_args(HeadwayCase))


def test_every_command_and_flag_is_described():
    pages, listing = " ".join(map(text_of, PAGES)), text_of(DOCS / "commands.md")
    commands = typer.main.get_command(app).commands
    assert [name for name in commands if f"| `{name}" not in listing] == []
    options = [p.opts for command in commands.values() for p in command.params if p.opts[0].startswith("-")]
    assert [names for names in options if not any(re.search(rf"{name}\b", pages) for name in names)] == []
