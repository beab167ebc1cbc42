"""Trains on a layout, made ready once and then run at any times."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from designer.case.operations import CurveName
from designer.dynamics.running import Run
from designer.network.equipment import Equipment, Marker
from designer.network.network import Network
from designer.network.route import Route
from designer.network.sections import Piece, Sections
from designer.simulation.kernel.records import BLOCK, DONE, SAMPLE, STOP, TRAIN, USE, Record, Records
from designer.simulation.kernel.stepping import run_trains
from designer.simulation.rolling_stock import Table, train_record
from designer.units import METRE

STEP_S = 0.5


@dataclass(frozen=True)
class Journey:
    run: Run
    curve: CurveName = "indication"
    margin_m: float = 0
    """The train is hindered when `curve` plus this reaches its end of authority."""
    extra_release_s: float = 0
    first: int | None = None
    last: int | None = None
    """Its part of the line, along its direction. It comes to the first board as planned."""


@dataclass(frozen=True)
class Outcome:
    """The records after a run. `samples` has every step of every train, if they were asked for."""

    trains: Records
    blocks: Records
    uses: Records
    stops: Records
    samples: Records

    @property
    def complete(self) -> bool:
        """False if trains wait for each other for ever, or one cannot start again on a climb."""
        return bool((self.trains["phase"] == DONE).all())

    def of(self, train: int, name: str) -> Records:
        """A train's own rows of `block`, `use` or `stop`."""
        record = self.trains[train]
        return getattr(self, f"{name}s")[record[name] : record[f"{name}_end"]]


class Interlocking:
    """A layout's routes and detection sections, for any number of simulations."""

    def __init__(self, network: Network, equipment: Equipment) -> None:
        self.network, self._equipment = network, equipment
        self._sections = Sections(network, equipment)
        self._numbers: dict[Piece, int] = {}
        self._routes: dict[Route, tuple[list[Marker], Records, Records]] = {}

    def along(self, route: Route) -> tuple[list[Marker], Records, Records]:
        """A route's boards, and the blocks and uses of sections of a train that runs it."""
        if route not in self._routes:
            boards, passages = self._equipment.boards_on(route), self._sections.along(route)
            counters = np.array([board.position for board in boards], np.int64) + self.network.overlap
            passages = [
                p for p in passages if len(boards) > 1 and p.far > counters[0] and p.near < counters[-1]
            ]
            uses = _unset(len(passages), USE)
            uses["section"] = [self._numbers.setdefault(p.section, len(self._numbers)) for p in passages]
            uses["near"], uses["far"] = [p.near / METRE for p in passages], [p.far / METRE for p in passages]
            blocks = _unset(max(len(boards) - 1, 0), BLOCK)
            blocks["board"] = [board.position / METRE for board in boards[:-1]]
            blocks["use_end"] = uses["near"].searchsorted(counters[1:] / METRE)
            signalling, turnouts = self.network.case.signalling, self.network.turnout_sections(route)
            uses["release_s"] = signalling.release_s
            blocks["setting_s"] = [
                signalling.route_setting_points_s
                if ((turnouts[:, 0] < end) & (turnouts[:, 1] > start)).any()
                else signalling.route_setting_s
                for start, end in pairwise(counters)
            ]
            self._routes[route] = boards, blocks, uses
        return self._routes[route]

    def equipped(self, run: Run, curve: CurveName, table: Table) -> tuple[Record, Records, Records]:
        """A train of this run, with its blocks and its uses of sections. Another system overrides this."""
        return train_record(run, curve, table), *self.along(run.route)[1:]


def _unset(count: int, kind: np.dtype[np.void]) -> Records:
    """Records whose moments have not come."""
    records = np.zeros(count, kind)
    for name in kind.names or ():
        if name.endswith("_at"):
            records[name] = np.inf
    return records


class Traffic:
    """The trains use each section in the order in which they are listed, until `keep_order` changes it."""

    def __init__(self, interlocking: Interlocking, journeys: Sequence[Journey]) -> None:
        table, signalling = Table(), interlocking.network.case.signalling
        known: dict[Hashable, tuple[Record, Records, Records]] = {}
        self.trains = np.zeros(len(journeys), TRAIN)
        rows: dict[str, list[Records]] = {"block": [], "use": [], "stop": []}
        counts = dict.fromkeys(rows, 0)
        for i, journey in enumerate(journeys):
            run = journey.run
            if (key := (run, journey.curve)) not in known:
                record, blocks, uses = interlocking.equipped(run, journey.curve, table)
                blocks = blocks.copy()
                blocks["release_speed"] = run.brakes.release_speeds(blocks["board"])
                known[key] = record, blocks, uses
            self.trains[i], blocks, uses = known[key]
            train = self.trains[i]
            for name, own in (("block", blocks.copy()), ("use", uses.copy()), ("stop", _stops(run, train))):
                train[name], train[f"{name}_end"] = counts[name], counts[name] + len(own)
                counts[name] += len(own)
                rows[name].append(own)
            rows["block"][-1]["use_end"] += train["use"]
            rows["use"][-1]["train"] = i
            train["margin"], train["departure_clear"] = journey.margin_m, signalling.departure_clear_m
            train["horizon"] += journey.margin_m + signalling.departure_clear_m
            train["extra_release_s"] = journey.extra_release_s
            _set_off(train, journey, uses)
        self.table = table.array()
        self.blocks, self.uses, self.stops = (np.concatenate(own) for own in rows.values())
        self.keep_order(self.uses["train"])

    def keep_order(self, rank: ArrayLike) -> None:
        """Give each section to its uses by rising rank."""
        order = np.lexsort((np.asarray(rank), self.uses["section"]))
        same = np.diff(self.uses["section"][order]) == 0
        others = np.diff(self.uses["train"][order]) != 0
        self.uses["after"] = -1
        self.uses["after"][order[1:][same & others]] = order[:-1][same & others]

    def run(self, entries_s: ArrayLike, *, sampled: bool = False, step_s: float = STEP_S) -> Outcome:
        """`entries_s` is when each front would enter the line if nothing were in its way."""
        start = self.fresh()
        start.trains["clock"] += entries_s
        start.trains["delay"] -= entries_s
        return self.run_from(start, sampled=sampled, step_s=step_s)

    def fresh(self) -> Outcome:
        """The records before a run, with every train to enter at time 0, to be changed at will."""
        trains, blocks, uses, stops = (a.copy() for a in (self.trains, self.blocks, self.uses, self.stops))
        return Outcome(trains, blocks, uses, stops, np.empty(0, SAMPLE))

    def run_from(self, start: Outcome, *, sampled: bool = False, step_s: float = STEP_S) -> Outcome:
        capacity, by_start = 20_000 if sampled else 0, np.argsort(start.trains["clock"], kind="stable")
        planned = np.diff(self.table[start.stops["node"][:, None] - [1, 0], 2]).max(initial=0)
        waits = [
            (start.stops["dwell_s"] + start.stops["hold_s"]),
            start.blocks["setting_s"],
            start.uses["release_s"],
        ]
        patience_s = float(
            planned + sum(w.max(initial=0) for w in waits) + start.trains["extra_release_s"].max() + 60
        )
        while True:
            trains, blocks, uses, stops = (
                a.copy() for a in (start.trains, start.blocks, start.uses, start.stops)
            )
            samples = np.empty(capacity, SAMPLE)
            taken = run_trains(trains, by_start, self.table, blocks, uses, stops, samples, step_s, patience_s)
            if not sampled or taken < capacity:
                return Outcome(trains, blocks, uses, stops, samples[:taken])
            capacity *= 8


def _stops(run: Run, train: Record) -> Records:
    stops = _unset(len(run.halts), STOP)
    stops["position"] = [halt.position / METRE for halt in run.halts]
    stops["dwell_s"] = [halt.dwell_s for halt in run.halts]
    stops["not_before_s"] = -np.inf
    stops["node"] = train["plan"] + run.trajectory.position.searchsorted(stops["position"], "right") - 1
    return stops


def _set_off(train: Record, journey: Journey, uses: Records) -> None:
    """Put the train on its plan, out of sight of its first board."""
    run, plan = journey.run, journey.run.trajectory
    first = run.route.start if journey.first is None else journey.first
    position = max(first / METRE - train["horizon"] - 1, plan.position[0] + 1)
    time = float(plan.reaches(position))
    train["position"], train["speed"] = position, plan.state(time)[1]
    train["clock"] = train["plan_clock"] = time
    train["on_plan"], train["node"] = True, train["plan"] + plan.position.searchsorted(position) - 1
    train["next_stop"] = train["stop"] + sum(halt.position / METRE < position for halt in run.halts)
    train["next_claim"] = train["next_grant"] = train["next_signal"] = train["next_need"] = train["block"]
    train["next_claimed_use"] = train["next_release"] = train["use"]
    train["last_grant"] = -np.inf
    last = uses["far"].max(initial=run.route.end / METRE) if journey.last is None else journey.last / METRE
    train["finish"] = last + train["length"] + 0.001
