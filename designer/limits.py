"""Limits on the size of input and on effort. They lie above what real projects need, and can be raised."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, fields, replace

from designer.errors import Place, Problem, refusal, refuse_any, unknown

ENVIRONMENT = "SIGDESIGN_LIMITS"


@dataclass(frozen=True)
class Limits:
    file_bytes: int = 32 * 2**20
    """Of a file, or of a request to the server."""
    unpacked_bytes: int = 64 * 2**20
    """Of a workbook, which is a zip archive."""
    nesting: int = 32
    values: int = 500_000
    """In one file, with what its YAML aliases repeat."""
    aliases: int = 10_000
    line_km: int = 2500
    """From the lowest to the highest kilometre."""
    track_km: int = 10_000
    """All tracks together."""
    tracks: int = 20_000
    stations: int = 1000
    rows: int = 50_000
    """Of any other list."""
    trains: int = 200
    services: int = 1000
    scenarios: int = 2000
    departures: int = 5000
    boards: int = 20_000
    """Of a layout, given or designed."""
    run_hours: int = 200
    """The moving time of one service, which its calculation grows with."""
    all_runs_hours: int = 3000
    scenario_km: int = 300_000
    """The track that all scenarios cover together."""
    search_layouts: int = 200_000
    """Generations times population."""
    result_boards: int = 2_000_000
    """In all the layouts of a trade-off together."""
    simulated_hours: int = 500_000
    """Train running time that one study simulates."""
    braking_hours: int = 12_000
    """The running for which braking curves are kept: once for each run, curve and margin."""
    timetable_km: int = 3_000_000
    """The track that the requirements of a design for the timetable cover together."""
    service_pairs: int = 400_000
    """Of a timetable that is designed for: those that share track, in either order."""
    simulated_blocks: int = 4_000_000
    """That the trains of one disturbed run pass, all together."""

    def changed(self, settings: Iterable[str]) -> "Limits":
        """With settings such as `line_km=4000`, of which each may hold several, parted by commas."""
        known, changes = [field.name for field in fields(self)], {}
        for setting in (part.strip() for text in settings for part in text.split(",") if part.strip()):
            name, _, value = (part.strip() for part in setting.partition("="))
            if name not in known:
                raise refusal(("limit",), unknown("limit", name, known))
            if not (value.isascii() and value.isdigit() and len(value) <= 15 and int(value) > 0):
                raise refusal(("limit",), f"write {name}=N with a whole number above 0, not {setting!r}")
            changes[name] = int(value)
        return replace(self, **changes)


_CURRENT = ContextVar("limits", default=Limits())  # noqa: B039 (it is frozen)


def current() -> Limits:
    return _CURRENT.get()


@contextmanager
def within(limits: Limits) -> Iterator[None]:
    """Read files and run studies under these limits, in this thread."""
    token = _CURRENT.set(limits)
    try:
        yield
    finally:
        _CURRENT.reset(token)


def beyond(limit: str, amount: float, what: str, place: Place = (), source: str = "") -> Iterator[Problem]:
    """The problem, if `amount` passes a limit. `what` says so in words, with `{}` for the amount."""
    if amount > (most := getattr(current(), limit)):
        cause = f"{what.format(f'{amount:,.0f}')}, over the limit {limit} of {most:,}"
        yield Problem(place, f"{cause}; --limit {limit}=N raises it (with --server, on the server)", source)


def enforce(limit: str, amount: float, what: str, place: Place = (), source: str = "") -> None:
    refuse_any(beyond(limit, amount, what, place, source))
