"""The commands, and the options that all of them take."""

import os
import sys
from typing import Annotated

import typer

from designer.cli import (
    capacity_command,
    case_commands,
    check_command,
    design_command,
    export_railjson_command,
    fit_command,
    import_command,
    plan_command,
    progress,
    remarks,
    report_command,
    routes_command,
    running_commands,
    schedules_command,
    simulate_command,
    table_commands,
    tradeoff_command,
)
from designer.cli.endings import BAD_INPUT
from designer.cli.terminal import print_json
from designer.errors import InputError
from designer.files.encoding import encoded_as
from designer.limits import ENVIRONMENT, Limits, within

_MOST_PROBLEMS = 50

app = typer.Typer(
    help="Least-cost ETCS Level 2 signalling layouts from headway requirements.",
    epilog="Every command takes --limit NAME=N, to raise a limit on the size of input or on effort, "
    "and --encoding NAME, for text files that are not Unicode.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command("design")(design_command.design)
app.command("check")(check_command.check)
app.command("routes")(routes_command.routes)
app.command("schedules")(schedules_command.schedules)
app.command("plan")(plan_command.plan)
app.command("tradeoff")(tradeoff_command.tradeoff)
app.command("report")(report_command.report)
app.command("capacity")(capacity_command.capacity)
app.command("fit")(fit_command.fit)
app.command("simulate")(simulate_command.simulate)
app.command("run")(running_commands.run)
app.command("curves")(running_commands.curves)
app.command("import")(import_command.import_command)
app.command("export-railjson")(export_railjson_command.export_railjson)
app.command("template")(table_commands.template)
app.command("convert")(table_commands.convert)
app.command("example")(case_commands.example)
app.command("schema")(case_commands.schema)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"sigdesign {version('sigdesign')}")
        raise typer.Exit


@app.callback()
def _options(
    context: typer.Context,
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    progress.show(context.invoked_subcommand or "")


def run(arguments: list[str]) -> int:
    try:
        arguments, settings = _take("--limit", arguments)
        arguments, encodings = _take("--encoding", arguments)
        limits = Limits().changed([os.environ.get(ENVIRONMENT, ""), *settings])
        with (
            within(limits),
            encoded_as(encodings[-1] if encodings else None),
            progress.shown(),
            remarks.told(),
        ):
            remarks.options += [f"--limit={setting}" for setting in settings]
            remarks.options += [f"--encoding={name}" for name in encodings[-1:]]
            app(arguments, prog_name="sigdesign")
    except SystemExit as ending:
        return int(ending.code or 0)
    except InputError as error:
        _report(error, as_json="--json" in arguments)
        return BAD_INPUT
    return 0


def _take(option: str, arguments: list[str]) -> tuple[list[str], list[str]]:
    """For an option that belongs to every command, and may stand anywhere."""
    rest, settings, given = [], [], iter(arguments)
    for argument in given:
        if argument == option:
            settings.append(next(given, "="))
        elif argument.startswith(f"{option}="):
            settings.append(argument.removeprefix(f"{option}="))
        else:
            rest.append(argument)
    return rest, settings


def _report(error: InputError, *, as_json: bool) -> None:
    for problem in error.problems[:_MOST_PROBLEMS]:
        print(f"error: {problem}", file=sys.stderr)
    if (more := len(error.problems) - _MOST_PROBLEMS) > 0:
        print(f"and {more} more; --json lists them all", file=sys.stderr)
    if as_json:
        print_json(
            {"errors": [{"source": p.source, "field": p.field, "cause": p.cause} for p in error.problems]}
        )
