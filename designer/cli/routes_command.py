"""`sigdesign routes`."""

from typing import TYPE_CHECKING

import designer
from designer.cli.outputs import Outputs, apart_from, save_result, save_tables
from designer.cli.remote import Server, Timeout, studies_at
from designer.cli.shell import (
    CaseFile,
    Details,
    Export,
    LayoutFile,
    Output,
    deliver,
    opened_case,
    opened_layout,
)
from designer.cli.showing import schedules as showing
from designer.cli.terminal import JsonFlag

if TYPE_CHECKING:
    from designer.cli.summary import Summary


def routes(
    case_file: CaseFile,
    layout_file: LayoutFile,
    output: Output = None,
    export: Export = None,
    server: Server = None,
    timeout: Timeout = None,
    details: Details = False,
    as_json: JsonFlag = False,
) -> None:
    """List a layout's routes, with the lie of their turnouts and their conflicts."""
    export = apart_from(output, export)
    outputs = Outputs(output, export, inputs=(case_file, layout_file))
    with (
        studies_at(server, timeout) as studies,
        opened_case(case_file) as case,
        opened_layout(layout_file) as layout,
    ):
        result = studies.routes(case, layout)
    with outputs.written():
        save_tables(result, export)
        save_result(result, output)

    def summarise(said: "Summary", result: "designer.RoutesResult") -> None:
        showing.summarise_routes(said, result)
        said.wrote(*outputs.paths)
        said.next("make all the supplier's tables", "schedules", case_file, layout_file, "-o", "tables.xlsx")

    deliver(result, summarise, showing.route_details if details else None, as_json=as_json)
