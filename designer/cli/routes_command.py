"""`sigdesign routes`."""

import designer
from designer.cli.remote import Server, studies_at
from designer.cli.shell import CaseFile, LayoutFile, Output, deliver, opened_case, opened_layout, protect
from designer.cli.terminal import JsonFlag, figure, show_notes, table


def routes(
    case_file: CaseFile,
    layout_file: LayoutFile,
    output: Output = None,
    server: Server = None,
    as_json: JsonFlag = False,
) -> None:
    """List a layout's routes, with the lie of their turnouts and their conflicts."""
    protect(output, case_file, layout_file)
    with studies_at(server) as studies, opened_case(case_file) as case, opened_layout(layout_file) as layout:
        result = studies.routes(case, layout)
    deliver(result, _show, as_json=as_json, output=output)


def _show(result: "designer.RoutesResult") -> None:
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
