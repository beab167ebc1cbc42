"""`sigdesign tradeoff`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import designer
from designer.cli import progress
from designer.cli.outputs import Outputs, save_tables, unused
from designer.cli.remote import Server, Timeout, studies_at
from designer.cli.shell import Buffer, CaseFile, Details, Export, ForTimetable, deliver, opened_case
from designer.cli.showing import tradeoff as showing
from designer.cli.terminal import JsonFlag, json_text

if TYPE_CHECKING:
    from designer.cli.summary import Summary


def tradeoff(
    case_file: CaseFile,
    exact_only: Annotated[bool, typer.Option("--exact-only", help="Leave out the search.")] = False,
    max_points: Annotated[
        int | None,
        typer.Option(metavar="N", help="Thin the exact front to this, which is quicker on a long line."),
    ] = None,
    objectives: Annotated[
        list[str] | None,
        typer.Option(
            "--objectives",
            "--objective",
            metavar="A,B",
            help="cost, missed, shortfall, knock_on, a case, a group or a scenario.  "
            "[default: cost,missed,shortfall]",
        ),
    ] = None,
    seed: Annotated[int, typer.Option(help="The same seed gives the same result.")] = 0,
    generations: Annotated[int | None, typer.Option(help="Of the search.  [default: 50]")] = None,
    population: Annotated[int | None, typer.Option(help="Layouts in a generation.  [default: 40]")] = None,
    max_alternatives: Annotated[int | None, typer.Option(help="Thin them to this.  [default: 60]")] = None,
    workers: Annotated[int, typer.Option(help="Processes for the search; not used with --server.")] = 1,
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="End with the best so far.")
    ] = None,
    budget: Annotated[float | None, typer.Option(help="Pick the best point up to this cost.")] = None,
    min_margin: Annotated[
        float | None, typer.Option(help="Pick the cheapest with this worst margin.")
    ] = None,
    point: Annotated[
        int | None, typer.Option("--point", "--index", help="Pick this index of the front.")
    ] = None,
    alternative: Annotated[int | None, typer.Option(help="Pick this index of the alternatives.")] = None,
    for_timetable: ForTimetable = False,
    buffer: Buffer = 0,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="Save the picked, or the cheapest compliant, layout."),
    ] = None,
    csv: Annotated[Path | None, typer.Option(metavar="FILE", help="Save all points as CSV.")] = None,
    export: Export = None,
    server: Server = None,
    timeout: Timeout = None,
    details: Details = False,
    as_json: JsonFlag = False,
) -> None:
    """Show what each further board buys, and what each requirement costs."""
    from designer.files.layout_file import save_layout
    from designer.files.output import write_whole
    from designer.files.overwriting import refuse_misnamed
    from designer.files.tables.kinds import names_spreadsheet
    from designer.tradeoffs.objectives import DEFAULT

    outputs = Outputs(output, csv, export, inputs=(case_file,))
    refuse_misnamed(csv, "CSV", ".csv")
    if output and not names_spreadsheet(output):
        refuse_misnamed(output, "JSON", ".json or .xlsx")
    # A server has its own processes, and their number does not change the result.
    local: dict[str, Any] = {"workers": workers} if server is None else {}
    with studies_at(server, timeout) as studies, opened_case(case_file) as case:
        result = studies.tradeoff(
            case,
            exact_only=exact_only,
            max_points=max_points,
            objectives=[name.strip() for names in objectives or DEFAULT for name in names.split(",")],
            seed=seed,
            generations=generations,
            population=population,
            max_alternatives=max_alternatives,
            time_limit_s=time_limit,
            budget=budget,
            min_margin_s=min_margin,
            point=point,
            alternative=alternative,
            for_timetable=for_timetable,
            buffer_s=buffer,
            on_progress=progress.follow,
            **local,
        )
    chosen = result.picked
    if (budget, min_margin, point, alternative) == (None,) * 4:
        chosen = result.least_cost_compliant
    with outputs.written():
        save_tables(result, export)
        if csv:
            from designer.files.front_table import front_csv

            write_whole(csv, front_csv(result))
        if output and chosen and names_spreadsheet(output):
            save_layout(chosen.layout, output)
        elif output and chosen:
            write_whole(output, json_text(chosen.layout))
        elif output:
            progress.tell(f"{output} is not written: no point was found that is compliant or as asked")

    def summarise(said: "Summary", result: "designer.TradeOffResult") -> None:
        showing.summarise(said, result)
        said.wrote(output if chosen else None, csv, export)
        if output and chosen:
            said.next("verify it in the simulator", "check", case_file, output)
        elif result.least_cost_compliant:
            said.next(f"save a layout: run this again with --point N -o {unused('layout.xlsx')}")
        else:
            said.next("see why not all is met", "design", case_file)

    tables = showing.details if details else None
    deliver(result, summarise, tables, as_json=as_json, passed=bool(chosen and chosen.compliant))
