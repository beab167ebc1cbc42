"""The movement authority check: does the follower keep spare authority until the leader has pulled away?"""

from collections.abc import Iterator, Mapping

import numpy as np

from designer.blocking.headway import seconds
from designer.checks.results import AuthorityCheck, Extension, Finding
from designer.network.equipment import Marker
from designer.network.roads import Where
from designer.simulation.pair import Pair
from designer.simulation.traffic import Outcome
from designer.units import KMH, METRE

_BEFORE_S = 1.0
_AT_LEAST = 4
_ROUNDING_M = 0.05


def authority_check(
    pair: Pair, reached_s: float, names: Mapping[Marker, str]
) -> tuple[AuthorityCheck, list[Finding]]:
    scenario = pair.pairing.scenario
    headway, margin = max(scenario.headway_s, reached_s), scenario.spare_authority_m
    records = list(_extensions(pair, headway, names))
    spare = np.array([extension.spare_m for _, extension in records])
    short = np.flatnonzero(spare < margin - _ROUNDING_M)
    # After the tightest extension, and the last that fails, the leader is pulling away.
    listed = max(_AT_LEAST, int(spare.argmin()) + 2, short.max(initial=0) + 2) if records else 0
    findings = [
        Finding(
            check="movement_authority",
            subject=scenario.id,
            message=f"at a headway of {headway:.2f} s, the follower of scenario {scenario.id} has "
            f"{extension.authority_m:.0f} m of authority to {extension.board} and needs "
            f"{extension.braking_distance_m:.0f} m at {extension.speed_kmh:.0f} km/h: "
            f"{extension.spare_m:.0f} m to spare, not {margin:g} m",
            remedy="free the block beyond this board sooner: shorten it, and give it its axle counters",
            track=where.track,
            km=extension.km,
            measured=extension.spare_m,
            limit=margin,
        )
        for where, extension in (records[i] for i in short)
    ]
    extensions = tuple(extension for _, extension in records[:listed])
    check = AuthorityCheck(
        scenario=scenario.id, headway_s=headway, margin_m=margin, passed=not findings, extensions=extensions
    )
    return check, findings


def _extensions(
    pair: Pair, headway_s: float, names: Mapping[Marker, str]
) -> Iterator[tuple[Where, Extension]]:
    # A hair longer, since a result rounds its headway to the millisecond.
    outcome = pair.run(headway_s + 1e-3, sampled=True)
    for train in pair.followers:
        yield from _of_move(pair, outcome, train, headway_s, names)


def _of_move(
    pair: Pair, outcome: Outcome, train: int, headway_s: float, names: Mapping[Marker, str]
) -> Iterator[tuple[Where, Extension]]:
    run, first = (
        pair.journeys[train].run,
        outcome.trains[train]["block"] - outcome.trains[pair.followers[0]]["block"],
    )
    blocks, stops = outcome.of(train, "block"), outcome.of(train, "stop")
    if not len(samples := outcome.samples[outcome.samples["train"] == train]):
        return
    stops = stops[stops["position"] >= samples[0]["position"]]
    previous = -np.inf
    for index, block in enumerate(blocks, first):
        extends, previous = previous < block["granted_at"] < np.inf, block["granted_at"]
        before = stops[stops["position"] <= block["board"]]
        if (
            not extends
            or block["board"] * METRE < run.move.front
            or (before["departed_at"] >= block["granted_at"]).any()
        ):
            continue
        time = max(block["granted_at"] - _BEFORE_S, before["arrived_at"].max(initial=-np.inf))
        if (step := samples["time"].searchsorted(time, "right") - 1) >= 0:
            sample = samples[step]
            elapsed, acceleration = time - sample["time"], float(sample["acceleration"])
            speed = max(sample["speed"] + acceleration * elapsed, 0.0)
            position = sample["position"] + (sample["speed"] + speed) / 2 * elapsed
        else:  # it was still on its way to the simulated part of the line
            planned = time - headway_s + pair.pairing.follower_zero_s
            state = run.trajectory.sampled(planned, planned + 1e-3, 1)
            _, position, speed, acceleration = (float(column[0]) for column in state)
        limit = run.brakes.with_overlap(block["overlap"]).limits(
            block["board"], np.array([speed]), acceleration
        )[pair.pairing.scenario.curve][0]
        yield (
            pair.where(index),
            Extension(
                board=pair.name(index, names),
                km=pair.where(index).km,
                time_s=seconds(time),
                speed_kmh=round(speed / KMH, 1),
                authority_m=round(block["board"] - position, 2),
                braking_distance_m=round(block["board"] - limit, 2),
                spare_m=round(limit - position, 2),
            ),
        )
