"""The tables of a capacity study."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from designer.capacities.results import (
    Bottleneck,
    CapacityResult,
    PairHeadway,
    PartLoad,
    SectionLoad,
    ServiceTime,
    StretchHeadway,
    SystemHeadway,
    TrainPath,
    Variant,
)
from designer.case.rules import FixedBoard
from designer.files.results.table import Table, nested, notes, records, summary

_TRAIN: dict[str, type] = {"service": str, "at_s": float}
_STAIRS: dict[str, type] = {"track": str, "from_km": float, "to_km": float, "start_s": float, "end_s": float}


def capacity_tables(result: CapacityResult) -> Iterator[Table]:
    pairs = result.headways
    yield records("headways", PairHeadway, pairs)
    yield _matrix(pairs)
    stretches = (([pair.leader, pair.follower], pair.stretches) for pair in pairs)
    yield nested("stretches", StretchHeadway, {"leader": str, "follower": str}, stretches)
    yield records("scenarios", SystemHeadway, result.scenarios)
    yield records("services", ServiceTime, result.services)
    yield records("parts", PartLoad, result.parts)
    yield records("bottlenecks", Bottleneck, result.bottlenecks)
    yield records("conflicts", Bottleneck, result.conflicts)
    yield records("sections", SectionLoad, result.sections)
    yield from _trains(result.trains)
    if result.subsections:
        yield records("virtual_boards", FixedBoard, result.subsections.boards)
    if result.comparison:
        yield records("comparison", Variant, result.comparison)
        variants = (([variant.system, variant.layout], variant.scenarios) for variant in result.comparison)
        yield nested("compared_scenarios", SystemHeadway, {"system": str, "layout": str}, variants)
    yield notes(result.notes)
    yield summary(result)


def _matrix(pairs: Sequence[PairHeadway]) -> Table:
    """A row for each leader and a column for each follower. Services that do not meet have an empty cell."""
    headways = {(pair.leader, pair.follower): pair.headway_s for pair in pairs}
    ids = dict.fromkeys([*(pair.leader for pair in pairs), *(pair.follower for pair in pairs)])
    columns: dict[str, type] = {"leader": str, **{f"headway_s {follower}": float for follower in ids}}
    rows = [[leader, *(headways.get((leader, follower)) for follower in ids)] for leader in ids]
    return Table("headway_matrix", columns, rows)


def _trains(trains: Sequence[TrainPath]) -> Iterator[Table]:
    yield records("trains", TrainPath, trains, without={"dwells_s", "tracks", *_STAIRS})
    yield Table(
        "dwells",
        _TRAIN | {"stop": int, "dwell_s": float},
        [[t.service, t.at_s, *dwell] for t in trains for dwell in enumerate(t.dwells_s)],
    )
    yield Table(
        "blocking_times",
        _TRAIN | _STAIRS,
        [
            [t.service, t.at_s, *block]
            for t in trains
            for block in zip_longest(t.tracks, t.from_km, t.to_km, t.start_s, t.end_s)
        ],
    )
