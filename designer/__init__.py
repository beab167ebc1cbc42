"""Least-cost ETCS Level 2 signalling layouts.

    case = designer.load_case("line.yaml")
    result = designer.design(case)
    headways = result.tables()["headways"]  # a pandas DataFrame

The names in `__all__` are the public interface; the sub-packages are not.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from designer.capacities.recording import Recording
    from designer.capacities.results import CapacityResult
    from designer.capacities.study import capacity
    from designer.case import Case, Layout, parse_case
    from designer.case.layout import NamedLayout
    from designer.checks.results import CheckResult, DesignResult
    from designer.checks.study import check
    from designer.design_study import design
    from designer.disturbances.fitting import fit
    from designer.disturbances.observations import Observation
    from designer.disturbances.results import FitResult
    from designer.dynamics.results import CurvesResult, RunResult
    from designer.dynamics.studies import curves, run
    from designer.errors import InputError
    from designer.exchange import SourceFile, import_case, import_files
    from designer.exchange.railjson.export import export_railjson
    from designer.files.case_file import load_case, save_case
    from designer.files.layout_file import load_layout, save_layout
    from designer.files.observation_file import load_observations
    from designer.files.trajectory_file import load_trajectories
    from designer.limits import Limits, within
    from designer.plans.study import plan
    from designer.plans.writers.files import PlanResult
    from designer.reports.results import ReportProgress, ReportResult
    from designer.reports.study import report
    from designer.robustness.results import SimulateResult
    from designer.robustness.study import simulate
    from designer.routing.results import RoutesResult
    from designer.routing.study import routes
    from designer.supplier.results import SchedulesResult
    from designer.supplier.study import schedules
    from designer.tradeoffs.results import TradeOffResult
    from designer.tradeoffs.study import tradeoff

# Loaded on first use, so that a command pays only for what it needs.
_HOMES = {
    "capacities.recording": ["Recording"],
    "capacities.results": ["CapacityResult"],
    "capacities.study": ["capacity"],
    "case.layout": ["NamedLayout"],
    "files.trajectory_file": ["load_trajectories"],
    "case": ["Case", "Layout", "parse_case"],
    "checks.results": ["CheckResult", "DesignResult"],
    "checks.study": ["check"],
    "design_study": ["design"],
    "dynamics.results": ["CurvesResult", "RunResult"],
    "dynamics.studies": ["curves", "run"],
    "exchange": ["SourceFile", "import_case", "import_files"],
    "exchange.railjson.export": ["export_railjson"],
    "errors": ["InputError"],
    "files.case_file": ["load_case", "save_case"],
    "files.layout_file": ["load_layout", "save_layout"],
    "files.observation_file": ["load_observations"],
    "limits": ["Limits", "within"],
    "plans.study": ["plan"],
    "plans.writers.files": ["PlanResult"],
    "reports.results": ["ReportProgress", "ReportResult"],
    "reports.study": ["report"],
    "disturbances.results": ["FitResult"],
    "disturbances.fitting": ["fit"],
    "disturbances.observations": ["Observation"],
    "robustness.results": ["SimulateResult"],
    "robustness.study": ["simulate"],
    "routing.results": ["RoutesResult"],
    "routing.study": ["routes"],
    "supplier.results": ["SchedulesResult"],
    "supplier.study": ["schedules"],
    "tradeoffs.results": ["TradeOffResult"],
    "tradeoffs.study": ["tradeoff"],
}

__all__ = [
    "CapacityResult",
    "Case",
    "CheckResult",
    "CurvesResult",
    "DesignResult",
    "FitResult",
    "InputError",
    "Layout",
    "Limits",
    "NamedLayout",
    "Observation",
    "PlanResult",
    "Recording",
    "ReportProgress",
    "ReportResult",
    "RoutesResult",
    "RunResult",
    "SchedulesResult",
    "SimulateResult",
    "SourceFile",
    "TradeOffResult",
    "capacity",
    "check",
    "curves",
    "design",
    "export_railjson",
    "fit",
    "import_case",
    "import_files",
    "load_case",
    "load_layout",
    "load_observations",
    "load_trajectories",
    "parse_case",
    "plan",
    "report",
    "routes",
    "run",
    "save_case",
    "save_layout",
    "schedules",
    "simulate",
    "tradeoff",
    "within",
]


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"designer.{home}"), name)
    raise AttributeError(f"module 'designer' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
