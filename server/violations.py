"""Bad input as paths in the request, where the library's problems have places in a case or a layout."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from designer.errors import InputError, Place, Problem


class Violation(NamedTuple):
    problem: Problem
    path: Place

    @property
    def field(self) -> str:
        return Problem(self.path, "").field

    @property
    def description(self) -> str:
        return str(Problem((), self.problem.cause, self.problem.source))


class RequestError(InputError):
    """Problems that know their place in the request."""

    def __init__(self, violations: Iterable[Violation]) -> None:
        self.violations = tuple(violations)
        super().__init__(violation.problem for violation in self.violations)


def violations_of(error: InputError) -> tuple[Violation, ...]:
    if isinstance(error, RequestError):
        return error.violations
    return tuple(Violation(problem, problem.place) for problem in error.problems)


@contextmanager
def located(path_of: Callable[[Place], Place]) -> Iterator[None]:
    """Give a path in the request to the problems raised inside."""
    try:
        yield
    except InputError as error:
        raise RequestError(Violation(problem, path_of(problem.place)) for problem in error.problems) from None
