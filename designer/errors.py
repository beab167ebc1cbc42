"""The one error that bad input raises."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from difflib import get_close_matches
from itertools import islice

Place = tuple[str | int, ...]

MOST_PROBLEMS = 1000

LAYOUT = "layout"
"""The first part of the place of a problem in a layout, which tells it from one in the case."""


@dataclass(frozen=True)
class Problem:
    """One fault in the input: the keys and indices that lead to it, and its cause."""

    place: Place
    cause: str
    source: str = ""
    """The file, with the line where that is known: `case.yaml:12`."""

    @property
    def field(self) -> str:
        """The place as a path: `line.tracks[0].to_km`."""
        return "".join(f"[{p}]" if isinstance(p, int) else f".{p}" for p in self.place).removeprefix(".")

    def __str__(self) -> str:
        return ": ".join(part for part in (self.source, self.field, self.cause) if part)


class InputError(ValueError):
    """Input that cannot be studied, with every problem found in it."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(dict.fromkeys(islice(problems, MOST_PROBLEMS)))
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def refusal(place: Place, cause: str, source: str = "") -> InputError:
    return InputError([Problem(place, cause, source)])


def refuse_any(problems: Iterable[Problem]) -> None:
    if found := list(islice(problems, MOST_PROBLEMS)):
        raise InputError(found)


@contextmanager
def layout_given_as(key: str) -> Iterator[None]:
    """For a study's second layout: its problems are placed under that argument's name."""
    try:
        yield
    except InputError as error:
        raise InputError(
            replace(p, place=(key, *p.place[1:])) if p.place[:1] == (LAYOUT,) else p for p in error.problems
        ) from None


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    """The cause for a name that is not among `known`, with the nearest one."""
    names = list(known)
    folded = {candidate.casefold(): candidate for candidate in names}
    if nearest := get_close_matches(name[:200].casefold(), folded, n=1, cutoff=0.5):
        return f"unknown {kind} {name!r}; did you mean {folded[nearest[0]]!r}?"
    listed = ", ".join(names[:12]) + (", ..." if len(names) > 12 else "")
    return f"unknown {kind} {name!r}; " + (f"known: {listed}" if names else "there are none")


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def some(names: Sequence[str], most: int = 3) -> str:
    """The names, or for a long list the first few and how many more there are."""
    more = f" and {len(names) - most} more" if len(names) > most + 1 else ""
    return ", ".join(names[:most] if more else names) + more
