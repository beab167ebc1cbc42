"""The tables of a layout, a design and a check."""

from collections.abc import Iterator, Sequence

from designer.blocking.results import BlockHeadway, ScenarioResult
from designer.case import AxleCounter, Board, Layout
from designer.checks.results import (
    AuthorityCheck,
    Cascade,
    CascadeBoard,
    CascadeRun,
    CheckResult,
    DesignResult,
    Extension,
    Finding,
)
from designer.files.results.table import Table, from_page, nested, notes, records, summary, texts
from designer.files.shapes import shape_of
from designer.files.tables.schedule import schedule_page
from designer.placement.results import Obstacle, Target
from designer.timetabling.results import TrainConflict

SCHEDULE = "schedule"
_SCENARIO: dict[str, type] = {"scenario": str}


def schedule(layout: Layout) -> Table:
    return from_page(schedule_page(layout), shape_of(Board).fields | shape_of(AxleCounter).fields)


def design_tables(result: DesignResult) -> Iterator[Table]:
    layout, checked = result.layout, result.verification
    yield schedule(layout)
    yield from _headways(result.scenarios)
    if checked:
        yield records("findings", Finding, checked.findings)
    if result.timetable:
        yield records("conflicts", TrainConflict, result.timetable.conflicts)
    yield notes(dict.fromkeys([*result.notes, *(checked.notes if checked else ())]))
    yield summary(
        result,
        *("layout", "verification", "assumptions"),
        boards=(int, len(layout.boards)),
        axle_counters=(int, len(layout.axle_counters or ())),
        passed=(bool, checked.passed if checked else None),
    )
    yield records("targets", Target, result.targets)
    yield records("obstacles", Obstacle, result.obstacles)
    yield texts("assumptions", "assumption", result.assumptions)
    if checked:
        yield from _evidence(checked)


def check_tables(result: CheckResult, layout: Layout | None) -> Iterator[Table]:
    yield records("findings", Finding, result.findings)
    yield from _headways(result.scenarios)
    if layout := layout or result.layout:
        yield schedule(layout)
    yield notes(result.notes)
    yield summary(result, "layout", "spare_boards")
    yield from _evidence(result)


def _headways(scenarios: Sequence[ScenarioResult]) -> Iterator[Table]:
    # Formulas refer to columns by letter, so those of the first release keep their places.
    headways = records("headways", ScenarioResult, scenarios)
    yield headways.with_last("critical_block.track", "critical_block.length_m")
    blocks = nested("blocking_times", BlockHeadway, _SCENARIO, (([s.id], s.blocks) for s in scenarios))
    critical = (block == s.critical_block for s in scenarios for block in s.blocks)
    rows = [[*row, flag] for row, flag in zip(blocks.rows, critical, strict=True)]
    yield Table(blocks.name, blocks.columns | {"critical": bool}, rows).with_last("track", "length_m")


def _evidence(result: CheckResult) -> Iterator[Table]:
    cascades, authorities = result.cascades, result.authority_checks
    yield records("cascades", Cascade, cascades)
    yield nested("cascade_boards", CascadeBoard, _SCENARIO, (([c.scenario], c.boards) for c in cascades))
    yield nested("cascade_runs", CascadeRun, _SCENARIO, (([c.scenario], c.runs) for c in cascades))
    yield records("authority_checks", AuthorityCheck, authorities)
    extensions = (([a.scenario], a.extensions) for a in authorities)
    yield nested("authority_extensions", Extension, _SCENARIO, extensions)
    yield texts("spare_boards", "board", result.spare_boards)
