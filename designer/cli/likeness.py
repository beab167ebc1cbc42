"""Grouping sentences that say the same of different places."""

import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

Item = TypeVar("Item")

_PARTICULARS = re.compile(r"""\([^()]*\)|'[^']*'|"[^"]*"|[^\s,;:]*\d[^\s,;:]*|(?<=[a-z,] )[A-Z][^\s,;:]*""")
_WARNINGS = re.compile(
    r"can be longer|\bneeds .* if\b|\bignores\b|\bassume|\bmay not\b|\bnot proved\b|\bhas no effect\b"
)
"""What notes say when the figures may look better than they are."""


def gist(text: str) -> str:
    """The sentence without its names, places and figures."""
    return re.sub(r"[#,\s]+", " ", _PARTICULARS.sub("#", text))


def groups(items: Iterable[Item], key: Callable[[Item], Hashable]) -> list[list[Item]]:
    """In the order of their first members."""
    found: dict[Hashable, list[Item]] = {}
    for item in items:
        found.setdefault(key(item), []).append(item)
    return list(found.values())


def and_alike(text: str, group: Sequence[object]) -> str:
    return f"{text} (And {len(group) - 1} more like it.)" if group[1:] else text


def warnings_first(notes: Iterable[str]) -> list[str]:
    """A summary may have no room for all."""
    return sorted(notes, key=lambda note: not _WARNINGS.search(note))


def grouped_notes(notes: Iterable[str]) -> list[str]:
    """One of each kind."""
    return [and_alike(group[0], group) for group in groups(warnings_first(notes), gist)]
