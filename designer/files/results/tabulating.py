"""Which tables each result has."""

from collections.abc import Iterator
from typing import Any

from designer.capacities.results import CapacityResult
from designer.case import Case, Layout
from designer.case.disturbances import Disturbance
from designer.checks.results import CheckResult, DesignResult
from designer.disturbances.results import FitResult, FittedFamily, FittedGroup
from designer.dynamics.results import (
    CurvesResult,
    RunResult,
    ServiceRun,
    StopTime,
    SupervisionLimits,
    TrainCurves,
)
from designer.files.results.capacity import capacity_tables
from designer.files.results.designs import check_tables, design_tables, schedule
from designer.files.results.table import Table, from_page, nested, notes, records, summary, texts
from designer.files.results.tradeoff import tradeoff_tables
from designer.files.shapes import Shape
from designer.files.tables.plan import SETTINGS, plan_of
from designer.files.tables.writing import pages_of
from designer.plans.writers.files import PlanResult
from designer.reports.results import ReportResult
from designer.robustness.results import CurvePoint, Measure, ServiceDelay, SimulateResult
from designer.routing.results import RoutesResult
from designer.supplier.pages import schedule_pages
from designer.supplier.results import SchedulesResult
from designer.tradeoffs.results import TradeOffResult


def tables_of(result: object, layout: Layout | None = None) -> list[Table]:
    """The main table comes first. `layout` is the one that a check was given."""
    return list(_tables(result, layout))


def _tables(result: object, layout: Layout | None) -> Iterator[Table]:
    match result:
        case DesignResult():
            yield from design_tables(result)
        case CheckResult():
            yield from check_tables(result, layout)
        case TradeOffResult():
            yield from tradeoff_tables(result)
        case CapacityResult():
            yield from capacity_tables(result)
        case SchedulesResult():
            yield from _supplier(result)
        case RoutesResult():
            yield from (_routes(result), notes(result.notes), summary(result))
        case SimulateResult():
            yield records("measures", Measure, result.measures)
            yield records("services", ServiceDelay, result.services)
            if result.curve:
                yield records("curve", CurvePoint, result.curve)
            yield from (notes(result.notes), summary(result, "progress"))
        case FitResult():
            fits = (([group.service, group.train], group.fits) for group in result.groups)
            yield nested("fits", FittedFamily, {"service": str, "train": str}, fits)
            yield records("groups", FittedGroup, result.groups)
            yield records("disturbances", Disturbance, result.disturbances)
            yield from (notes(getattr(result, "notes", ())), summary(result))
        case RunResult():
            yield records("services", ServiceRun, result.services)
            yield nested("stops", StopTime, {"service": str}, (([s.id], s.stops) for s in result.services))
            yield from (notes(result.notes), summary(result))
        case CurvesResult():
            limits = (([train.id], train.limits) for train in result.trains)
            yield nested("limits", SupervisionLimits, {"train": str}, limits)
            yield from (records("trains", TrainCurves, result.trains), summary(result))
        case ReportResult():
            yield summary(result, "html")
        case PlanResult():
            yield texts("sheets", "title", result.sheets)
            yield from (notes(result.notes), summary(result, "sheets", "content"))
        case Layout():
            yield schedule(result)
        case Case():
            yield from _case(result)
        case (Case() as case, existing):  # an import
            yield from _case(case)
            if isinstance(existing, Layout):
                yield schedule(existing)


def _routes(result: RoutesResult) -> Table:
    rows: list[list[Any]] = []
    for route in result.routes:
        lies = [f"{turnout.id} {turnout.lie}" for turnout in route.turnouts]
        lists = ("; ".join(names) or None for names in (lies, route.sections, route.conflicts_with))
        rows.append([route.id, route.from_board, route.to, route.length_m, *lists])
    headings = ["id", "from", "to", "length_m", "turnouts", "sections", "conflicts_with"]
    return Table("routes", {heading: float if heading == "length_m" else str for heading in headings}, rows)


def _supplier(result: SchedulesResult) -> Iterator[Table]:
    for page in schedule_pages(result):
        columns: dict[str, type] = {h: float if h.endswith(("km", "(m)")) else str for h in page.headings}
        yield Table(page.name, columns, page.rows)


def _case(case: Case) -> Iterator[Table]:
    shapes = {
        table.name: {".".join(keys): shape for keys, shape in table.columns.items()}
        for table in plan_of(Case).family()
    }
    shapes[SETTINGS] = {"value": Shape(object)}
    return (from_page(page, shapes.get(page.name, {})) for page in pages_of(case))
