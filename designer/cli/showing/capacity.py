"""A capacity study in words."""

from typing import TYPE_CHECKING

import designer
from designer.cli.terminal import figure, say, show_notes, table
from designer.errors import some

if TYPE_CHECKING:
    from designer.capacities.results import Bottleneck, PartLoad, Subsections, Variant, Where
    from designer.cli.summary import Summary

_TIGHTEST, _MOST_HEADWAYS, _BUSIEST = 12, 100, 8
_PARTS = {"line": "line sections", "throat": "throats", "platform": "platform tracks"}


def fits(result: "designer.CapacityResult") -> bool:
    return not result.conflicts and all(
        within is not False for within in (result.within_limit, *(p.within_limit for p in result.parts))
    )


def _place(block: "Where") -> str:
    end = "" if block.from_km == block.to_km else f" to {block.to_km:.3f}"
    return f"{block.track}, km {block.from_km:.3f}{end}"


def _bottleneck(b: "Bottleneck") -> list[str]:
    trains = f"{b.leader} at {b.leader_at_s:g}", f"{b.follower} at {b.follower_at_s:g}"
    return [*trains, figure(b.buffer_s), _place(b.block), b.kind, "conflict" if b.buffer_s < 0 else ""]


def _part(p: "PartLoad") -> list[str]:
    figures = map(figure, (p.min_cycle_s, p.occupancy_percent, p.occupancy_limit_percent))
    return [p.name, str(p.trains), *figures, "over" if p.within_limit is False else ""]


def _show_parts(parts: "tuple[PartLoad, ...]") -> None:
    for kind, called in _PARTS.items():
        if own := [part for part in parts if part.kind == kind]:
            shown = own[: max(_BUSIEST, sum(part.within_limit is False for part in own))]
            columns = ["part", ">trains", ">cycle s", ">occupancy %", ">limit %", ""]
            table(f"Busiest {len(shown)} of {len(own)} {called}, each by itself", columns, map(_part, shown))


def _variant(v: "Variant") -> list[str]:
    figures = map(figure, (v.min_cycle_s, v.occupancy_percent, v.consumption_percent))
    longest = max((scenario.headway_s for scenario in v.scenarios), default=None)
    return [v.layout, v.system, *figures, str(v.conflicts), figure(longest)]


def details(result: "designer.CapacityResult") -> None:
    headways, title = (
        result.headways,
        f"Least headways on entering the line under {result.system}, with no overtaking",
    )
    if len(headways) > _MOST_HEADWAYS:
        title += f": the first {_MOST_HEADWAYS} of {len(headways)}; --json has all"
    table(
        title,
        ["leader", "follower", ">s", "critical block", "kind"],
        (
            [h.leader, h.follower, figure(h.headway_s), _place(h.critical_block), h.kind]
            for h in headways[:_MOST_HEADWAYS]
        ),
    )
    if result.scenarios:
        near = [">moving block"] if result.subsections and result.subsections.within_s is not None else []
        rows = (
            [s.id, figure(s.headway_s), figure(s.moving_block_s)][: 2 + len(near)] for s in result.scenarios
        )
        table("Scenarios, s", ["scenario", ">headway", *near], rows)
    if result.bottlenecks:
        shown = result.bottlenecks[: max(_TIGHTEST, len(result.conflicts))]
        title = f"Tightest {len(shown)} of {len(result.bottlenecks)} pairs of successive trains"
        table(title, ["leader", "follower", ">buffer s", "where", "kind", ""], map(_bottleneck, shown))
        loads = (
            [s.track, figure(s.from_km, 3), figure(s.to_km, 3), figure(s.blocked_s)]
            for s in result.sections[:5]
        )
        table("Busiest sections", ["track", ">from km", ">to km", ">blocked s"], loads)
    _show_parts(result.parts)
    if found := result.subsections:
        table(
            "Virtual boards",
            ["track", "faces", ">km"],
            ([b.track, b.direction, figure(b.km, 3)] for b in found.boards),
        )
        if found.out_of_reach:
            say(f"Out of reach: {', '.join(found.out_of_reach)}.")
    if result.comparison:
        columns = [
            "layout",
            "system",
            ">cycle s",
            ">occupancy %",
            ">consumption %",
            ">conflicts",
            ">longest headway s",
        ]
        table("Side by side", columns, map(_variant, result.comparison))
    show_notes(result.notes)
    say()


def summarise(said: "Summary", result: "designer.CapacityResult") -> None:
    said.notes(result.notes)
    if result.bottlenecks:
        said.table(
            "Busiest parts, each compressed by itself",
            ["part", ">trains", ">cycle s", ">occupancy %", ">limit %", ""],
            map(_part, sorted(result.parts, key=lambda part: part.within_limit is not False)),
        )
        said.table(
            "Tightest pairs of trains; a buffer below 0 is a conflict",
            ["leader", "follower", ">buffer s", "track", ">km"],
            ([*_bottleneck(b)[:3], b.block.track, figure(b.km, 3)] for b in result.bottlenecks),
        )
    else:
        said.table(
            f"Least headways on entering the line under {result.system}, longest first",
            ["leader", "follower", ">s", "critical block"],
            (
                [h.leader, h.follower, figure(h.headway_s), _place(h.critical_block)]
                for h in sorted(result.headways, key=lambda h: -h.headway_s)
            ),
        )
        said.table(
            "Scenarios", ["scenario", ">headway s"], ([s.id, figure(s.headway_s)] for s in result.scenarios)
        )
    said.table(
        "Side by side",
        ["layout", "system", ">occupancy %", ">conflicts", ">longest headway s"],
        ([row[i] for i in (0, 1, 3, 5, 6)] for row in map(_variant, result.comparison)),
        least=10,
    )
    if result.subsections:
        _summarise_subsections(said, result.subsections)
    if result.min_cycle_s is not None:
        over = sum(part.within_limit is False for part in result.parts)
        said.say(
            f"{some(result.part) + ': least' if result.part else 'Least'} cycle "
            f"{result.min_cycle_s:.0f} s of {result.period_s:g} s: occupancy "
            f"{result.occupancy_percent:.1f} % against UIC 406's {result.occupancy_limit_percent:g} %, "
            f"consumption {result.consumption_percent:.1f} %.",
            style := "bold green" if fits(result) else "bold red",
        )
        parts = f" Parts over their limit: {over}." * bool(over)
        said.say(f"Conflicts as given: {len(result.conflicts)}.{parts}", style)
    elif not result.trains:
        said.say("The case has no timetable, so there is nothing to compress.")


def _summarise_subsections(said: "Summary", found: "Subsections") -> None:
    proof = "the fewest" if found.optimal else "the fewest found"
    aims = [f"come within {found.within_s:g} s of moving block"] if found.within_s is not None else []
    aims += [f"run the timetable with a buffer of {found.buffer_s:g} s"] if found.buffer_s is not None else []
    said.say(
        f"{found.added} boundaries, {proof}, {'to ' * bool(found.out_of_reach)}{' and '.join(aims)}.", "bold"
    )
    if found.out_of_reach:
        said.say(f"These cannot, and are held to their least: {some(found.out_of_reach)}.")
