"""The library's studies, run on a server."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import closing, suppress
from typing import Literal

import grpc

from designer.capacities.options import CapacityOptions, LineType, Period
from designer.capacities.recording import Recording
from designer.capacities.results import CapacityResult
from designer.case import Case, Layout
from designer.case.disturbances import Family, Kind
from designer.case.fields import Direction
from designer.case.layout import NamedLayout
from designer.case.parsing import parse_arguments
from designer.case.systems import SystemName
from designer.checks.results import CheckResult, DesignResult
from designer.dispatching.graph import Goal
from designer.disturbances.observations import FitOptions, Observation
from designer.disturbances.results import FitResult
from designer.dynamics.results import CurvesResult, RunResult
from designer.errors import InputError, Problem
from designer.exchange import Imported
from designer.exchange.sources.source import File, one_or_more, source_of
from designer.placement.results import Method
from designer.plans.writers.files import FileFormat, PlanResult
from designer.reports.results import ReportPiece, ReportProgress, ReportResult
from designer.robustness.options import BUFFERS_S, SUPPLEMENTS_PERCENT, SimulateOptions
from designer.robustness.results import Policy, RunProgress, SimulateResult
from designer.routing.results import RoutesResult
from designer.supplier.results import SchedulesResult
from designer.tradeoffs.objectives import DEFAULT
from designer.tradeoffs.options import TradeOffOptions
from designer.tradeoffs.picking import picked
from designer.tradeoffs.results import Progress, TradeOffResult
from server.calling.caller import Caller
from server.calling.failures import ServerError
from server.importing import ImportResult

__all__ = ["Client", "ServerError"]


class Client(Caller):
    """A connection to `HOST:PORT`, which threads may share. Studies raise InputError or ServerError.

    Any TLS file turns TLS on, and `tls` does so with the system's roots. `timeout_s` holds for each call.
    """

    def design(
        self,
        case: Case,
        *,
        method: Method = "exact",
        blocks: bool = False,
        keep: Layout | None = None,
        verify: bool = False,
        for_timetable: bool = False,
        buffer_s: float = 0,
        names_from: Layout | None = None,
        counters_follow: bool = False,
    ) -> DesignResult:
        """As `designer.design`."""
        options = {"method": method, "blocks": blocks, "keep": keep, "verify": verify}
        # Left out unless asked for, so that an older server can answer.
        more = {"for_timetable": for_timetable or None, "buffer_s": buffer_s or None}
        by_hand = {"names_from": names_from, "counters_follow": counters_follow or None}
        return self._call("Design", DesignResult, case=case, **options, **more, **by_hand)

    def check(
        self, case: Case, layout: Layout, *, blocks: bool = False, counters_follow: bool = False
    ) -> CheckResult:
        """As `designer.check`."""
        return self._call(
            "Check",
            CheckResult,
            case=case,
            layout=layout,
            blocks=blocks,
            counters_follow=counters_follow or None,
        )

    def plan(
        self, case: Case, layout: Layout, *, compare: Layout | None = None, file_format: FileFormat = "svg"
    ) -> PlanResult:
        """As `designer.plan`."""
        return self._call(
            "Plan", PlanResult, case=case, layout=layout, compare=compare, file_format=file_format
        )

    def routes(self, case: Case, layout: Layout) -> RoutesResult:
        """As `designer.routes`."""
        return self._call("Routes", RoutesResult, case=case, layout=layout)

    def schedules(self, case: Case, layout: Layout, *, compare: Layout | None = None) -> SchedulesResult:
        """As `designer.schedules`."""
        return self._call("Schedules", SchedulesResult, case=case, layout=layout, compare=compare)

    def report(
        self,
        case: Case,
        layout: Layout | None = None,
        *,
        sources: Sequence[str] = (),
        compare: Sequence[NamedLayout] = (),
        on_progress: Callable[[ReportProgress], object] | None = None,
    ) -> ReportResult:
        """As `designer.report`."""
        fields = {"case": case, "layout": layout, "sources": list(sources), "compare": list(compare)}
        html = []
        try:
            with closing(self._stream("ReportStream", ReportPiece, **fields)) as replies:
                for reply in replies:
                    html.append(reply.html)
                    if on_progress and reply.progress:
                        on_progress(reply.progress)
        except ServerError as error:
            if error.code != grpc.StatusCode.UNIMPLEMENTED:
                raise
            return self._call("Report", ReportResult, **fields)  # an older server
        if reply.result is None:
            raise ServerError(f"the server at {self._address} ended the report before its last piece")
        return reply.result.model_copy(update={"html": "".join(html)})

    def capacity(
        self,
        case: Case,
        layout: Layout,
        *,
        system: SystemName | None = None,
        line_type: LineType = "mixed",
        period: Period | None = None,
        compare: bool = False,
        stairs: bool = False,
        within_s: float | None = None,
        trajectories: Sequence[Recording] = (),
        part: Sequence[str] = (),
        throat_limit_percent: float | None = None,
        platform_limit_percent: float | None = None,
        for_timetable: bool = False,
        buffer_s: float = 0,
    ) -> CapacityResult:
        """As `designer.capacity`."""
        options = parse_arguments(CapacityOptions, locals())
        return self._call("Capacity", CapacityResult, case=case, layout=layout, **dict(options))

    def fit(
        self,
        observations: Sequence[Observation],
        *,
        kind: Kind | None = None,
        distribution: Family | None = None,
    ) -> FitResult:
        """As `designer.fit`."""
        options = parse_arguments(FitOptions, locals())
        return self._call("Fit", FitResult, **dict(options))

    def simulate(
        self,
        case: Case,
        layout: Layout,
        *,
        runs: int = 50,
        seed: int = 0,
        system: SystemName = "etcs_l2",
        policy: Policy = "first_come",
        goal: Goal = "max_knock_on",
        node_limit: int = 2000,
        speed_advice: bool = False,
        warm_up_s: float | None = None,
        punctuality_target_percent: float | None = None,
        punctuality_threshold_s: float = 180.0,
        buffers_s: Sequence[float] = BUFFERS_S,
        supplements_percent: Sequence[float] = SUPPLEMENTS_PERCENT,
        foresight_s: float | None = None,
        on_progress: Callable[[RunProgress], object] | None = None,
    ) -> SimulateResult:
        """As `designer.simulate`, on the cluster that the server's operator has set, if any."""
        options = parse_arguments(SimulateOptions, locals())
        with closing(
            self._stream("Simulate", SimulateResult, case=case, layout=layout, **dict(options))
        ) as replies:
            for reply in replies:
                if on_progress and reply.progress.stage != "done":
                    on_progress(reply.progress)
        return reply

    def run(self, case: Case) -> RunResult:
        """As `designer.run`."""
        return self._call("Run", RunResult, case=case)

    def curves(
        self,
        case: Case,
        *,
        train: str | None = None,
        at_km: float | None = None,
        direction: Direction = "up",
        target_kmh: float | None = None,
        track: str | None = None,
    ) -> CurvesResult:
        """As `designer.curves`."""
        return self._call(
            "Curves",
            CurvesResult,
            case=case,
            train=train,
            at_km=at_km,
            direction=direction,
            target_kmh=target_kmh,
            track=track,
        )

    def tradeoff(
        self,
        case: Case,
        *,
        exact_only: bool = False,
        objectives: Sequence[str] = DEFAULT,
        seed: int = 0,
        generations: int | None = None,
        population: int | None = None,
        max_alternatives: int | None = None,
        max_points: int | None = None,
        time_limit_s: float | None = None,
        budget: float | None = None,
        min_margin_s: float | None = None,
        point: int | None = None,
        alternative: int | None = None,
        for_timetable: bool = False,
        buffer_s: float = 0,
        on_progress: Callable[[Progress], object] | None = None,
    ) -> TradeOffResult:
        """As `designer.tradeoff`. Ctrl-C cancels the call and returns the last fronts received, if any."""
        options = parse_arguments(TradeOffOptions, locals())
        best = TradeOffResult(name=case.name, progress=Progress(stage="done", done=1, total=1))
        try:
            with closing(self._stream("TradeOff", TradeOffResult, case=case, **dict(options))) as replies:
                for reply in replies:
                    if reply.front:
                        best = reply.model_copy(update={"progress": best.progress})
                    if on_progress and reply.progress.stage != "done":
                        on_progress(reply.progress)
        except KeyboardInterrupt:
            choice = None
            # Cut short, it may not have come to the point that was asked for.
            with suppress(InputError):
                choice = picked(best, options) if best.front else None
            return best.model_copy(update={"ending": "interrupted", "picked": choice})
        return reply

    def import_files(
        self,
        line: File,
        trains: File | Iterable[File] = (),
        *,
        headway_s: float = 180,
        path: str | None = None,
        braking: Literal["simple", "lambda"] = "simple",
        start: str | None = None,
        end: str | None = None,
        speed_kmh: float | None = None,
        train_length_m: float | None = None,
        network: bool = False,
        via: str | Iterable[str] = (),
        area: str | Iterable[str] = (),
    ) -> Imported:
        """As `designer.import_files`. The files are read here, and their bytes are sent."""
        options = {key: value for key, value in locals().items() if key != "self"}
        options |= {key: list(one_or_more(options[key])) for key in ("via", "area")}
        options["line"], *options["trains"] = (source_of(f)._asdict() for f in (line, *one_or_more(trains)))
        try:
            result = self._call("Import", ImportResult, **options)
        except InputError as error:  # each cause names its file
            raise InputError(Problem((), problem.cause) for problem in error.problems) from None
        return Imported(result.case, result.layout)
