"""Layouts and headways as tables."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from designer.cli.likeness import groups
from designer.cli.terminal import figure, say, table

if TYPE_CHECKING:
    from designer.blocking.results import BlockHeadway, ScenarioResult
    from designer.case import Board, Layout
    from designer.cli.summary import Summary

_COMPONENTS = ["route_setting", "approach", "running", "overlap", "clearing", "release", "offset", "headway"]
_ORDER = {"missed": 0, "within_tolerance": 1, "met": 2}
_FEW = 12
_HEADINGS = [">setting", ">approach", ">running", ">overlap", ">clearing", ">release", ">offset", ">headway"]


def show_layout(layout: "Layout") -> None:
    table(
        "Marker boards",
        ["name", "track", "faces", ">km", "can move", "why"],
        (
            [b.name or "", b.track, b.direction, figure(b.km, 3), _range(b), b.reason or ""]
            for b in layout.boards
        ),
    )
    counters = layout.axle_counters or ()
    table(
        "Axle counters",
        ["name", "track", ">km"],
        ([c.name or "", c.track, figure(c.km, 3)] for c in counters),
    )


def _range(board: "Board") -> str:
    if board.fixed or board.min_km is None or board.max_km is None:
        return ""
    return f"{1000 * (board.min_km - board.km) + 0.0:.0f}..+{1000 * (board.max_km - board.km):.0f} m"


def _components(block: "BlockHeadway") -> list[str]:
    return [figure(getattr(block, f"{name}_s")) for name in _COMPONENTS]


def show_scenarios(scenarios: Sequence["ScenarioResult"]) -> None:
    for s in scenarios:
        if s.blocks:
            rows = ([b.from_board, b.to_board, *_components(b)] for b in s.blocks)
            table(f"Blocking times of {s.id}, s", ["from", "to", *_HEADINGS], rows)
    if not scenarios:
        return
    table(
        "Critical blocks, s",
        ["scenario", *_HEADINGS],
        ([s.id, *_components(s.critical_block)] for s in scenarios),
    )
    table(
        "Headways, s",
        ["scenario", ">required", ">reached", "status", "critical block"],
        (
            [
                s.id,
                f"{s.required_s:g}",
                figure(s.headway_s, 2),
                s.status,
                _block(s.critical_block) + " *" * bool(s.fixed_by),
            ]
            for s in scenarios
        ),
    )
    for s in scenarios:
        if s.shortfall:
            say(f"{s.id} can reach {s.shortfall.reachable_s:.2f} s alone: {s.shortfall.cause}.")
    if fixed := [s for s in scenarios if s.fixed_by]:
        say("* Fixed equipment alone sets this headway, so no further board changes it.")
        for s in fixed:
            say(f"* {s.id}: {s.fixed_by}")


def summarise_scenarios(said: "Summary", scenarios: Sequence["ScenarioResult"]) -> None:
    ordered = sorted(scenarios, key=lambda s: (_ORDER[s.status], s.margin_s))
    # A few are all named; of many, those with the same figures share a row.
    alike = groups(ordered, lambda s: (s.status, s.required_s, s.headway_s) if ordered[_FEW:] else s.id)
    said.table(
        "Headways, tightest first",
        ["scenario", ">required s", ">reached s", "status"],
        (
            [
                s.id + f" and {len(others)} more" * bool(others),
                f"{s.required_s:g}",
                figure(s.headway_s, 2),
                s.status.replace("_", " "),
            ]
            for s, *others in alike
        ),
        least=6,
    )


def _block(block: "BlockHeadway") -> str:
    return f"{block.from_board} to {block.to_board}"
