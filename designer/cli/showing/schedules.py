"""The route table and the supplier's tables in words."""

from collections import Counter as Tally
from typing import TYPE_CHECKING

import designer
from designer.cli.terminal import figure, show_notes, table
from designer.errors import counted

if TYPE_CHECKING:
    from designer.cli.summary import Summary


def route_details(result: "designer.RoutesResult") -> None:
    numbers = {route.id: str(n) for n, route in enumerate(result.routes, start=1)}
    table(
        "Routes",
        [">no.", "from", "to", ">length m", "turnouts", ">sections", "conflicts with"],
        (
            [
                numbers[route.id],
                route.from_board,
                route.to,
                figure(route.length_m, 0),
                ", ".join(f"{turnout.id} {turnout.lie}" for turnout in route.turnouts),
                str(len(route.sections)),
                ", ".join(numbers[other] for other in route.conflicts_with),
            ]
            for route in result.routes
        ),
    )
    show_notes(result.notes)


def summarise_routes(said: "Summary", result: "designer.RoutesResult") -> None:
    said.notes(result.notes)
    said.table(
        "Routes",
        ["from", "to", ">length m", ">turnouts", ">conflicts"],
        (
            [r.from_board, r.to, figure(r.length_m, 0), str(len(r.turnouts)), str(len(r.conflicts_with))]
            for r in result.routes
        ),
    )
    pairs = sum(len(route.conflicts_with) for route in result.routes) // 2
    said.say(f"{counted(len(result.routes), 'route')}, with {counted(pairs, 'pair')} in conflict.", "bold")


def details(result: "designer.SchedulesResult") -> None:
    from designer.supplier.pages import schedule_pages

    for page in schedule_pages(result)[:-1]:
        is_km = [heading.split()[-1] == "km" for heading in page.headings]
        table(
            page.name,
            [
                ">" * (km or heading.endswith("(m)")) + heading
                for heading, km in zip(page.headings, is_km, strict=True)
            ],
            ([_text(value, km) for value, km in zip(row, is_km, strict=True)] for row in page.rows),
        )
    show_notes(result.notes)


def _text(value: object, is_km: bool) -> str:
    return "" if value is None else f"{value:.3f}" if is_km else str(value)


def summarise(said: "Summary", result: "designer.SchedulesResult") -> None:
    from designer.supplier.pages import schedule_pages

    said.notes(result.notes)
    rows = ([page.name, str(len(page.rows))] for page in schedule_pages(result)[:-1])
    said.table("Tables", ["table", ">rows"], rows, least=10)
    if result.changes:
        counts = Tally(row.change for row in result.changes)
        said.say(f"Changes: {', '.join(f'{count} {change}' for change, count in counts.items())}.")
