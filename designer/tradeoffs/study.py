"""The trade-off study."""

import time
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, nullcontext, suppress
from functools import partial
from math import inf
from typing import Any

from designer.case import Case
from designer.case.parsing import parse, parse_arguments
from designer.collector import collector_seldom
from designer.errors import InputError, refusal
from designer.limits import enforce
from designer.tradeoffs.archive import Archive
from designer.tradeoffs.candidates import Candidate, Setting
from designer.tradeoffs.decoding import Decoder, decoder_for
from designer.tradeoffs.front import front_steps, knee_of, undominated
from designer.tradeoffs.objectives import DEFAULT
from designer.tradeoffs.options import TradeOffOptions
from designer.tradeoffs.picking import check_budget, picked
from designer.tradeoffs.prices import prices
from designer.tradeoffs.results import Ending, Point, Price, Progress, TradeOffResult
from designer.tradeoffs.thinning import ThinnedFront
from designer.workers import executor

_TELL_EVERY_S = 0.2
_GENERATIONS_A_FRONT = 20


def tradeoff(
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
    workers: int = 1,
    on_progress: Callable[[Progress], object] | None = None,
) -> TradeOffResult:
    """The exact front of cost against worst margin, the price of each requirement, and a wider search.

    The time limit and Ctrl-C both end it with the best so far. With more than one worker, call it under
    `if __name__ == "__main__":`. Raises InputError.
    """
    options = parse_arguments(TradeOffOptions, locals())
    with collector_seldom():
        study = TradeOff(case, options, workers)
        try:
            with closing(study.steps()) as steps:
                for progress in steps:
                    if on_progress:
                        on_progress(progress)
        except KeyboardInterrupt:
            study.ending = "interrupted"
        return study.result()


def tradeoff_stream(case: Case, **options: Any) -> Iterator[TradeOffResult]:
    """Progress, now and then with the fronts so far, and last the whole result."""
    study, told = TradeOff(case, parse(TradeOffOptions, options), workers=1), -inf
    for progress in study.steps():
        generation = progress.stage == "search" and progress.done % _GENERATIONS_A_FRONT == 0
        if (progress.stage, progress.done) == ("prices", 0) or (
            generation and 0 < progress.done != progress.total
        ):
            yield study.so_far(progress)
        elif time.monotonic() > told + _TELL_EVERY_S:
            told = time.monotonic()
            yield TradeOffResult(name=case.name, progress=progress)
    yield study.result()


class TradeOff:
    """Whenever it is stopped, it holds a valid result."""

    def __init__(self, case: Case, options: TradeOffOptions, workers: int) -> None:
        self._options, self._workers = options, workers
        if workers < 1:
            raise refusal(("workers",), f"should be at least 1, not {workers}")
        layouts = 0 if self._options.exact_only else self._options.effort * self._options.population
        enforce("search_layouts", layouts, "the search would try {} layouts", ("generations",))
        self._deadline = time.monotonic() + (self._options.time_limit_s or inf)
        self._setting = Setting(case, options.buffer_s if options.for_timetable else None)
        self._decoder = Decoder(self._setting, self._options.objectives, self._options.seed)
        hours = layouts * sum(objective.simulated_hours for objective in self._decoder.objectives)
        enforce("simulated_hours", hours, "the search would simulate about {} hours", ("generations",))
        self._thinned = ThinnedFront(self._setting, options.max_points) if options.max_points else None
        self._coming = self._thinned.steps() if self._thinned else front_steps(self._setting)
        self._wanted: list[Candidate] = []
        """What a budget or a margin picks from the whole front, which a thinned one may lack."""
        self._steps = [next(self._coming)]
        check_budget(self._options.budget, self._steps[0].cost)
        self._least = self._setting.least_compliant
        self._prices: list[Price] = []
        self._archive = Archive()
        self._points: dict[Candidate, Point] = {}
        self.ending: Ending = "finished"

    def steps(self) -> Generator[Progress, None, None]:
        with closing(self._work()) as work:
            for progress in work:
                if progress:
                    yield progress
                if time.monotonic() > self._deadline:
                    self.ending = "time_limit"
                    return

    def _work(self) -> Generator[Progress | None, None, None]:
        boards = 0
        for step in self._coming:
            boards += step.boards
            what = "unless --max-points thins it, the layouts of the front would hold at least {} boards"
            enforce("result_boards", boards, what)
            self._steps.append(step)
            yield Progress(stage="front", done=len(self._steps))
        count, options = len(self._setting.case.scenarios), self._options
        if self._thinned and options.budget is not None:
            self._wanted = self._thinned.for_budget(options.budget)
        if self._thinned and options.min_margin_s is not None:
            self._wanted = self._thinned.for_margin(options.min_margin_s)
        if options.alternative is None:
            self._picked(self.so_far(Progress(stage="front", done=0)))  # refuse now, not after the search
        yield Progress(stage="prices", done=0, total=count)
        for price in prices(self._setting):
            self._prices.append(price)
            yield Progress(stage="prices", done=len(self._prices), total=count)
        if not options.exact_only:
            yield from self._search()

    def _search(self) -> Iterator[Progress | None]:
        from designer.tradeoffs.search import evolve  # loads pymoo

        options, decoder, setting = self._options, self._decoder, self._setting
        front = undominated(setting, self._steps)
        keeps_the_rest = [c for c in front if (decoder.traded | (c.headways <= setting.goals.held)).all()]
        for candidate in keeps_the_rest:
            self._archive.add((candidate, decoder.values(candidate)))
            yield None
        yield Progress(stage="search", done=0, total=options.effort)
        build, done = partial(decoder_for, setting.case, options.objectives, options.seed), 0
        with executor(build, decoder, self._workers) as run:
            for completed in evolve(decoder, run, front, self._archive, options.population, options.seed):
                done += completed
                yield Progress(stage="search", done=done, total=options.effort) if completed else None
                if done == options.effort:
                    return

    def _picked(self, result: TradeOffResult) -> Point | None:
        if self._wanted:
            result = result.model_copy(update={"front": self._front(self._wanted)})
        return picked(result, self._options)

    def _front(self, also: Sequence[Candidate] = ()) -> tuple[Point, ...]:
        front = undominated(self._setting, [*self._steps, *also])
        for step in front:
            if step not in self._points:
                self._points[step] = self._setting.point(step, self._setting.margin_targets(step))
        return tuple(self._points[step] for step in front)

    def _least_compliant(self, front: Sequence[Point]) -> Point | None:
        if (least := self._least) is None:
            return None
        targets = "every required headway plus its tolerance"
        # At one cost, the front's layout has the larger worst margin.
        if first := next((point for point in front if point.compliant and point.cost == least.cost), None):
            proof = {"lower_bound": least.lower_bound, "optimal": least.lower_bound == least.cost}
            return first.model_copy(update={**proof, "optimal_for": targets})
        return self._setting.point(least, targets)

    def so_far(self, progress: Progress) -> TradeOffResult:
        front, entries = self._front(), self._archive.spread(self._options.max_alternatives, self._setting)
        return TradeOffResult(
            name=self._setting.case.name,
            progress=progress,
            front=front,
            thinned=bool(self._thinned and not self._thinned.whole),
            least_cost_compliant=self._least_compliant(front),
            cheapest_compliant=next((i for i, point in enumerate(front) if point.compliant), None),
            knee=knee_of(front),
            unattainable=tuple(
                self._setting.case.scenarios[i].id for i in sorted(self._setting.goals.limits)
            ),
            prices=tuple(self._prices),
            objectives=() if self._options.exact_only else self._options.objectives,
            alternatives=tuple(
                self._setting.point(c, "the headways that it reaches", values) for c, values in entries
            ),
        )

    def result(self) -> TradeOffResult:
        result, choice = self.so_far(Progress(stage="done", done=1, total=1)), None
        # Cut short, it may not have come to the point that was asked for.
        with nullcontext() if self.ending == "finished" else suppress(InputError):
            choice = self._picked(result)
        notes = self._setting.notes(choice or result.least_cost_compliant)
        notes += self._thinned.notes if self._thinned else ()
        return result.model_copy(update={"ending": self.ending, "picked": choice, "notes": notes})
