"""A scenario's blocking-time stairs, at the headway reached."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from designer.blocking.headway import Requirement
from designer.blocking.railway import Railway
from designer.blocking.results import BlockHeadway, ScenarioResult
from designer.dynamics.running import Run
from designer.reports.plotting import (
    BLUE,
    ORANGE,
    RED,
    Figure,
    Trace,
    boxes,
    figure,
    line,
    literal,
    numbers,
    points,
)
from designer.units import METRE, Floats, Ints, mm_from_km

_BLOCKS_IN_VIEW = 4
"""On each side of the critical block, until the reader zooms out."""


def stairs(railway: Railway, requirement: Requirement, result: ScenarioResult) -> Figure:
    """The edges that face each other are the result's own; the outer ones are worked out here."""
    pairing, blocks, headway = requirement.pairing, result.blocks, result.headway_s
    (ahead,), (behind,) = pairing.leaders, pairing.followers
    ends = _positions(behind, [block.to_km for block in blocks])
    leader_starts = numbers(_leader_starts(railway, requirement, blocks), 1)
    own = railway.blocks(railway.equipment)(behind)
    cleared = behind.clears(own.counters[np.minimum(own.at.searchsorted(ends), len(own.at) - 1)])
    follower_ends = numbers(cleared + requirement.release_s - pairing.follower_zero_s + headway, 1)
    leader = [(*_extent(b), start, b.end_s) for b, start in zip(blocks, leader_starts, strict=True)]
    follower = [(*_extent(b), b.start_s + headway, end) for b, end in zip(blocks, follower_ends, strict=True)]

    critical = blocks.index(result.critical_block)
    near = slice(max(critical - _BLOCKS_IN_VIEW, 0), critical + _BLOCKS_IN_VIEW + 1)
    kms, times = np.array([*leader[near], *follower[near]]).reshape(-1, 2, 2).transpose(1, 0, 2)
    pad_km, pad_s = 0.03 * np.ptp(kms), 0.04 * np.ptp(times)
    span = blocks[0].from_km, blocks[-1].to_km
    touching = [result.critical_block.end_s] * 2
    hovers = (((b.from_km + b.to_km) / 2, (b.end_s + b.start_s + headway) / 2, _text(b)) for b in blocks)
    traces = [
        boxes(f"leader {pairing.scenario.leader}", leader, BLUE, 0.18),
        boxes(f"follower {pairing.scenario.follower}", follower, ORANGE, 0.22),
        _front(ahead, span, -pairing.leader_zero_s, BLUE),
        _front(behind, span, headway - pairing.follower_zero_s, ORANGE),
        line("critical block", _extent(result.critical_block), touching, RED, ("km", "s"), width=5),
        points("blocks", hovers, opacity=0, size=16) | {"showlegend": False},
    ]
    who = "trains run" if ahead.route.direction == behind.route.direction else "the follower runs"
    return figure(
        traces,
        f"km ({who} {'to the right' if behind.route.direction == 'up' else 'to the left'})",
        "time, s",
        xaxis={"range": [float(kms.min() - pad_km), float(kms.max() + pad_km)]},
        yaxis={"range": [float(times.max() + pad_s), float(times.min() - pad_s)]},
    )


def _positions(run: Run, kms: Sequence[float]) -> Ints:
    return np.array([run.route.pieces[0].position_of(mm_from_km(km)) for km in kms])


def _leader_starts(railway: Railway, requirement: Requirement, blocks: Sequence[BlockHeadway]) -> Floats:
    """When the leader takes the block of its own in which it enters each of the follower's."""
    pairing = requirement.pairing
    swapped = replace(pairing, followers=pairing.leaders, follower_zero_s=pairing.leader_zero_s)
    own = railway.blocks(railway.equipment)(pairing.leaders[0])
    enters = [_positions(pairing.leaders[0], _extent(block)).min() for block in blocks]
    starts = railway.requirement(swapped).starts(0, own)[1]
    return starts[np.clip(own.at.searchsorted(enters, "right") - 1, 0, len(starts) - 1)]


def _extent(block: BlockHeadway) -> tuple[float, float]:
    return block.from_km, block.to_km


def _text(block: BlockHeadway) -> str:
    return (
        f"{literal(block.from_board)} to {literal(block.to_board)}: {block.headway_s:.1f} s<br>"
        f"setting {block.route_setting_s:.1f}, approach {block.approach_s:.1f}, "
        f"running {block.running_s:.1f},<br>"
        f"overlap {block.overlap_s:.1f}, clearing {block.clearing_s:.1f}, release {block.release_s:.1f}, "
        f"offset {block.offset_s:.1f}"
    )


def _front(run: Run, span: tuple[float, float], shift_s: float, colour: str) -> Trace:
    plan = run.trajectory
    start, end = plan.reaches(np.sort(_positions(run, span)) / METRE + [-300, 300])
    times = np.union1d(
        np.linspace(start, end, 250), plan.time[(plan.speed == 0) & (plan.time > start) & (plan.time < end)]
    )
    x, y = numbers(run.route.kms(plan.state(times)[0] * METRE)), numbers(times + shift_s, 1)
    return line(f"front of {run.service.id}", x, y, colour, ("km", "s")) | {"showlegend": False}
