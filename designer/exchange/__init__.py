"""Cases from the files of other tools.

A reader for each format returns the neutral values of `imported`, and `assembly` makes the case of them.
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from designer.case import Case, Layout
from designer.collector import collector_paused
from designer.errors import refusal, unknown
from designer.exchange.assembly import assemble
from designer.exchange.assumed_train import ASSUMED_FLEET
from designer.exchange.formats import Choice, read_fleet, read_line, read_network
from designer.exchange.networks.building import network_case
from designer.exchange.sources.source import File, SourceFile, one_or_more
from designer.exchange.trains import BrakingModel

if TYPE_CHECKING:
    from pandas import DataFrame

__all__ = ["Imported", "SourceFile", "import_case", "import_files"]


class Imported(NamedTuple):
    case: Case
    layout: Layout | None
    """The signals and detectors of a network, if it has signals."""

    def tables(self) -> "dict[str, DataFrame]":
        """The tables of the case, and the schedule of the layout."""
        return self.case.tables() | (self.layout.tables() if self.layout else {})

    def _repr_html_(self) -> str:
        return "\n".join(part._repr_html_() for part in (self.case, self.layout) if part)


@collector_paused()
def import_files(
    line: File,
    trains: File | Iterable[File] = (),
    *,
    headway_s: float = 180,
    path: str | None = None,
    braking: BrakingModel = "simple",
    start: str | None = None,
    end: str | None = None,
    speed_kmh: float | None = None,
    train_length_m: float | None = None,
    network: bool = False,
    via: str | Iterable[str] = (),
    area: str | Iterable[str] = (),
) -> Imported:
    """A case and the existing layout, from a line and trains in any known formats. Raises InputError.

    `path` is the id of the running path to take from a file that holds several; `start` and `end` name the
    ends of the path in a network. `braking` is the model in which assumed brakes are written: `simple` keeps
    the source's running times, `lambda` follows ETCS. `speed_kmh` and `train_length_m` hold where the files
    give none.

    With `network`, the case holds the whole network or its `area`, and needs no trains. `start`, `end` and
    `via` then choose the way that its services run. A file is a path, or a `SourceFile` that holds its bytes.
    """
    for what, value, most in [("speed", speed_kmh, 600), ("train length", train_length_m, 10_000)]:
        if value is not None and not 1 <= value <= most:
            raise refusal((), f"the {what} should be from 1 to {most}, not {value:g}")
    if braking not in ("simple", "lambda"):
        raise refusal((), unknown("braking model", braking, ["simple", "lambda"]))
    if not 0 < headway_s <= 1_000_000:
        raise refusal((), f"the headway should be above 0 and at most 1000000 s, not {headway_s:g}")
    files, via, area = one_or_more(trains), one_or_more(via), one_or_more(area)
    choice = Choice(path, start, end, speed_kmh, via, area)
    if network:
        net, fleet = read_network(line, path), read_fleet(files, train_length_m) if files else ASSUMED_FLEET
        return Imported(*network_case(net, choice, fleet, headway_s, braking if files else "lambda"))
    if via or area:
        raise refusal((), "--via and --area need --network")
    read = read_line(line, choice)
    return Imported(assemble(read, read_fleet(files, train_length_m), headway_s, braking), read.layout)


def import_case(line: File, trains: File | Iterable[File] = (), **options: Any) -> Case:
    """The case of `import_files`."""
    return import_files(line, trains, **options).case
