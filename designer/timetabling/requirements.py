"""The requirements that a timetable makes, from the order of its trains on each stretch."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from designer.blocking.encounters import Encounter, joined, meetings
from designer.blocking.railway import Railway
from designer.blocking.successions import Succession
from designer.blocking.turnrounds import Turnround, turnrounds_of
from designer.case.operations import Timetable
from designer.case.systems import SystemTimes
from designer.dynamics.running import Run
from designer.errors import refusal
from designer.limits import enforce
from designer.network.sections import Passage, Section
from designer.timetabling.order import in_the_middle_s, level_lag_s
from designer.units import Floats

FAR_APART_S = 600.0
"""Two trains with this much to spare before any board is placed are left out."""
_SAME_S = 1e-6

_Meeting = list[tuple[Passage, Passage, Encounter]]


class _Trip(NamedTuple):
    """One move of a service that is in the timetable."""

    service: str
    move: int
    run: Run


class Timetabled(NamedTuple):
    railway: Railway
    """With a scenario for each succession, after the case's own."""
    spare_s: float
    """No two trains that are left out have less buffer than this."""
    kept_s: float
    """What each succession's headway leaves beyond its blocking times."""
    buffer_s: float


def timetabled(railway: Railway, buffer_s: float, times: SystemTimes | None = None) -> Timetabled:
    """`times` are those of the signalling system; left out, Level 2's. Raises InputError."""
    case = railway.case
    if case.timetable is None:
        raise refusal(("timetable",), "is missing, and a design for the timetable needs one")
    kept_s = buffer_s + _longer_times_s(railway, times or case.systems.etcs_l2)
    found = list(_Deriver(railway, case.timetable, kept_s).successions())
    trial = railway.with_case(case.model_copy(update={"scenarios": tuple(found)}))
    margins = np.array([row.headway_s for row in found]) - trial.headways(railway.equipment)
    near = margins <= max(FAR_APART_S, margins.min(initial=np.inf))
    chosen = sorted(
        (row for row, is_near in zip(found, near, strict=True) if is_near), key=lambda row: row.pairs[0]
    )
    taken, scenarios = {scenario.id for scenario in case.scenarios}, list(case.scenarios)
    for row in chosen:
        name, serial = row.id, 1
        while name in taken:
            name = f"{row.id} ({(serial := serial + 1)})"
        taken.add(name)
        scenarios.append(row.model_copy(update={"id": name}))
    # A board behind a train that starts can give its first block a route to set.
    spare_s = float(margins[~near].min(initial=np.inf)) + buffer_s - case.signalling.route_setting_s
    return Timetabled(
        railway.with_case(case.model_copy(update={"scenarios": tuple(scenarios)})), spare_s, kept_s, buffer_s
    )


def _longer_times_s(railway: Railway, times: SystemTimes) -> float:
    """The most by which a system's own times lengthen a blocking time. Headways use those of `signalling`."""

    def more(key: str) -> float:
        usual = float(getattr(railway.case.signalling, key))
        return max((getattr(times, key) or 0.0) - usual, 0.0)

    setting_s = max(more("route_setting_s"), more("route_setting_points_s"))
    return setting_s + more("release_s") + max(times.reaction_s, times.departure_s)


class _Deriver:
    def __init__(self, railway: Railway, timetable: Timetable, kept_s: float) -> None:
        self._railway, self._timetable, self._kept_s = railway, timetable, kept_s
        self._at_s = np.array([departure.at_s for departure in timetable.departures])
        self._of: dict[str, list[int]] = {}
        for i, departure in enumerate(timetable.departures):
            self._of.setdefault(departure.service, []).append(i)
        self._forming: dict[str, list[Turnround]] = {}
        self._one_train: dict[tuple[str, str], list[tuple[int, int, float]]] = {}
        """By two services: their departures that are one train, and the seconds between."""
        for name, own in self._of.items():
            self._one_train[name, name] = [(i, i, 0.0) for i in own]
        for turnround in turnrounds_of(timetable, railway.services):
            i, j, periods, *_ = turnround
            first, then = (timetable.departures[k].service for k in (i, j))
            lag_s = float(self._at_s[j] - self._at_s[i]) + periods * timetable.period_s
            self._forming.setdefault(then, []).append(turnround)
            self._one_train.setdefault((first, then), []).append((i, j, lag_s))
            self._one_train.setdefault((then, first), []).append((j, i, -lag_s))

    def successions(self) -> Iterator[Succession]:
        sections, services = self._railway.pairer.sections, self._railway.services
        trips = [_Trip(name, k, run) for name in self._of for k, run in enumerate(services[name])]
        users: dict[Section, set[int]] = {}
        for n, trip in enumerate(trips):
            for passage in sections.along(trip.run.route):
                users.setdefault(passage.section, set()).add(n)
        sharing = [set().union(*(users[p.section] for p in sections.along(trip.run.route))) for trip in trips]
        what = "{} pairs of its services share track"
        enforce("service_pairs", sum(map(len, sharing)), what, ("timetable",))
        for leader, others in zip(trips, sharing, strict=True):
            for follower in (trips[n] for n in sorted(others)):
                for meeting in meetings(sections, leader.run.move, follower.run.move):
                    level_s = level_lag_s(leader.run, follower.run, meeting)
                    lags = self._lags(
                        leader.service, follower.service, np.full(len(self._of[leader.service]), level_s)
                    )
                    yield self._succession(leader, follower, meeting, lags)
                    if leader.move == 0 and leader.service in self._forming:
                        yield from self._in_a_turnround(leader, follower, meeting)

    def _lags(self, leader: str, follower: str, least_s: Floats) -> Floats:
        """By the departures of each: to the follower's next that is at least so much later."""
        ahead, behind, period_s = self._of[leader], self._of[follower], self._timetable.period_s
        least_s = least_s[:, None] - _SAME_S
        lags = (self._at_s[behind] - self._at_s[ahead, None] - least_s) % period_s + least_s
        # Earliest first: a train that forms its own service is itself in several periods running.
        for i, j, lag_s in sorted(self._one_train.get((leader, follower), ())):
            place = np.searchsorted(ahead, i), np.searchsorted(behind, j)
            lags[place] += period_s * (abs(lags[place] - lag_s) < 1e-3)
        return np.asarray(np.round(lags, 6))

    def _in_a_turnround(self, formed: _Trip, other: _Trip, meeting: _Meeting) -> Iterator[Succession]:
        """A train that comes by while another waits to go on is held to come after that one has left."""
        move, route = formed.run.move, formed.run.route
        spot = route.leg_at(middle := move.front - move.length // 2).spot(middle)
        for at in other.run.route.find(spot.road, spot.at):
            if meeting[0][0].near <= at <= meeting[-1][0].far:
                window = at - move.length // 2, at + move.length // 2
                passes_s = float(in_the_middle_s(other.run, *np.array(window)[:, None])[0])
                waits = {row.formed: row.planned_s for row in self._forming[formed.service]}
                since_s = np.array([-waits.get(i, 0.0) for i in self._of[formed.service]])
                lags = self._lags(formed.service, other.service, since_s - passes_s)
                if (inside := lags + passes_s < 0).any():
                    yield self._succession(
                        formed, other, meeting, np.where(inside, lags, np.inf), window=window
                    )

    def _succession(
        self, leader: _Trip, follower: _Trip, meeting: _Meeting, lags: Floats, **more: Any
    ) -> Succession:
        ahead, behind = self._of[leader.service], self._of[follower.service]
        nearest = sorted(zip(lags.min(axis=1).tolist(), ahead, lags.argmin(axis=1).tolist(), strict=True))
        pairs = tuple((i, behind[j], lag_s) for lag_s, i, j in nearest if lag_s < np.inf)
        (i, _, lag_s), theirs = pairs[0], [at for _, use, _ in meeting for at in (use.near, use.far)]
        first_s, where = float(self._at_s[i]), follower.run.route.where(meeting[0][0].near)
        trains = f"{leader.service} at {first_s:g} s, then {follower.service} at {first_s + lag_s:g} s"
        return Succession.model_construct(
            id=f"{trains}, from {where} on {where.track}",
            leader=leader.service,
            follower=follower.service,
            headway_s=lag_s - self._kept_s,
            moves=(leader.move, follower.move),
            leader_span=(min(theirs), max(theirs)),
            encounters=tuple(joined(encounter for _, _, encounter in meeting)),
            pairs=pairs,
            **more,
        )
